// Remote shells, file transfer, chat and proxies.
export {};
