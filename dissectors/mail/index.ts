// Mail.
export {};
