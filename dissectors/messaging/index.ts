// Message brokers and constrained devices.
export {};
