export const lines = (...texts: string[]) => texts.map((text) => `${text}\r\n`).join("");

export const MESSAGE = lines(
  'From: "A Krill" <krill@example.org>',
  "To: whale@example.org, Seal <seal@example.org>",
  "Subject: Lunch",
  "X-Depth: 40",
  'Content-Type: multipart/mixed; boundary="b"',
  "",
  "--b",
  "Content-Type: application/json",
  "",
  '{"at":12}',
  "--b--",
);

/** Its subject is "Café/menu", and some of its lines start with a dot. */
export const DOTTED = lines("Subject: =?utf-8?Q?Caf=C3=A9?= =?iso-8859-1?B?L21lbnU=?=", "", ".", "..two", "end.");

/** As DATA and RETR send it. */
export const stuffed = (message: string) => `${message.replace(/^\./gm, "..")}.\r\n`;
