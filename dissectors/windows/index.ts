// Windows file sharing and remote procedure calls.
export {};
