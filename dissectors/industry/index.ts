// What controls machines and grids.
import "./tpkt";
import "./modbus/transport";
import "./dnp3/dnp3";
