// Industrial control.
export {};
