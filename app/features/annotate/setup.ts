export { annotate as default } from "../../../asm/host/annotations";
