export { setColouring as default } from "../../../asm/host/annotations";
