// The ways in: the picker, a drop anywhere, the sample, and the file named on the command line.
import "./open.css";
import { html } from "lit";
import { addCommands } from "../../state/commands";
import { handOutFiles } from "../../state/file-handlers";
import { helper } from "../../state/helper";
import { notify } from "../../state/notices";
import { addSessionCommands } from "../../state/session-commands";
import { slots } from "../../state/slots";
import { closeCapture, openCapture, reloadCapture } from "../../state/workspace";
import { icon } from "../../widgets/icon";

async function openFiles(files: FileList | null | undefined): Promise<void> {
  const { rest, needsReload } = await handOutFiles([...(files ?? [])]);
  const [file, ...others] = rest;
  if (!file) return needsReload ? reloadCapture() : undefined;
  openCapture(file.name, file);
  if (others.length > 0) notify({ kind: "info", text: `Only the first of ${others.length + 1} files was opened.` });
}

// No `accept`: a capture is known by its content, whatever its name.
const picker = Object.assign(document.createElement("input"), {
  type: "file",
  hidden: true,
  ariaLabel: "Capture file",
});
picker.addEventListener("change", () => {
  openFiles(picker.files);
  picker.value = "";
});
document.body.append(picker);

const choose = () => picker.click();
const openSample = () => openCapture("sample.pcapng", { url: new URL("sample.pcapng", document.baseURI).href });

function onFileDrag(type: "dragenter" | "dragover" | "dragleave" | "drop", handle: (event: DragEvent) => void): void {
  window.addEventListener(type, (event) => {
    // A part of the page that takes files of its own has prevented the default.
    const taken = event.defaultPrevented;
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    if (type !== "drop" || !taken) handle(event);
    else showDropTarget(0);
  });
}

/** How many elements the drag is inside: it enters the next before it leaves the last. */
let dragDepth = 0;
function showDropTarget(depth: number): void {
  dragDepth = Math.max(0, depth);
  document.body.classList.toggle("dropping", dragDepth > 0);
}

onFileDrag("dragenter", () => showDropTarget(dragDepth + 1));
onFileDrag("dragleave", () => showDropTarget(dragDepth - 1));
onFileDrag("dragover", () => undefined);
onFileDrag("drop", (event) => {
  showDropTarget(0);
  openFiles(event.dataTransfer?.files);
});

addCommands([
  { title: "Open…", places: { File: 100, toolbar: 100 }, keys: ["Mod+O"], icon: "open", run: choose },
  { title: "Open the sample", places: { File: 120 }, run: openSample },
]);
addSessionCommands([
  {
    title: "Stop loading",
    places: { File: 900 },
    enabled: (session) => session.loading.get() && !session.live.get(),
    run: (session) => session.stopLoading(),
  },
  { title: "Reload", places: { View: 900 }, keys: ["Alt+R"], run: reloadCapture },
  { title: "Close", places: { File: 910 }, keys: ["Alt+W"], run: closeCapture },
]);

slots.start.add(
  100,
  () => html`
    <section class="drop-zone">
      <h2>Drop a capture anywhere on this page</h2>
      <p class="muted">pcap, pcapng, snoop, NetMon or ERF, plain or compressed, of any size</p>
      <div>
        <button class="primary" @click=${choose}>${icon("open")} Open a capture…</button>
        <button @click=${openSample}>Try the sample</button>
      </div>
    </section>
  `,
);

function openHelperFile(): void {
  const { token, file } = helper();
  if (file === undefined) return;
  openCapture(file, { url: new URL("api/file", document.baseURI).href, headers: { Authorization: `Bearer ${token}` } });
}

addEventListener("hashchange", openHelperFile);
openHelperFile();
