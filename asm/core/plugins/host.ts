import { Cursor } from "../dissection/cursor";

/** Calls a plugin's function: see `PluginCall`. */
export declare function callPlugin(call: i32, dissector: i32, packet: Cursor): i32;
