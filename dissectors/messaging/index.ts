// Brokers, queues and constrained devices.
import "./mqtt/mqtt";
