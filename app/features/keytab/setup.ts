import type { Capture } from "../../../asm/host/capture";
import type { Secret } from "../../../asm/host/key-log";

export default (capture: Capture, keys: Secret[]): Promise<void> => capture.addSecrets(keys);
