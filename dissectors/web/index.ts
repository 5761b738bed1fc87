// The web's protocols and the formats that they carry.
import "./http/http";
import "../shared/oids";
