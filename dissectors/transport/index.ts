// Transports beyond TCP and UDP.
import "./sctp";
