import "./dcerpc/connection";
import "./dcerpc/datagram";
import "./dcerpc/endpoint-mapper";
import "./dcerpc/services";
import "./nbss";
