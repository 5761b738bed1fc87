// ONC RPC and NFS.
export {};
