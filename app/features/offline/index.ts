import { registerSW } from "virtual:pwa-register";
import { notify } from "../../state/notices";

let accepted = false;

function offerReload(text: string, run: () => unknown): void {
  notify({ kind: "info", text, lasting: true, action: { title: "Reload", run } });
}

const update = registerSW({
  onNeedRefresh() {
    offerReload("A new version of Baleen is ready.", () => {
      accepted = true;
      return update();
    });
  },
  // Every open tab hears of an update that one of them accepted. The others may be in the middle of something.
  onNeedReload() {
    if (accepted) location.reload();
    else offerReload("Baleen was updated in another tab.", () => location.reload());
  },
});
