// Authentication and directories.
export {};
