// Calls and streamed media.
export {};
