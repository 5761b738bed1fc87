import "./mount";
import "./nfs/version2";
import "./nfs/version3";
import "./nfs/version4";
import "./portmap";
import "./rpc";
