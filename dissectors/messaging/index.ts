// Brokers, queues and constrained devices.
import "./mqtt/mqtt";
import "./coap/coap";
import "./amqp/amqp";
import "./kafka";
