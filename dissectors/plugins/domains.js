// A post-dissector that gives DNS questions a top-level domain, and a statistics tree of those: -z tld,tree.

/** @type {import("baleen").Plugin} */
export default (baleen) => {
  const tld = baleen.protocol("tld", "Top-level Domain");
  const DOMAIN = tld.string("name", "Domain");
  const QUESTION = baleen.field("dns.qry.name");

  baleen.postDissector(
    tld
      .dissector((packet) => {
        for (const name of packet.values(QUESTION)) packet.add(DOMAIN, String(name).split(".").at(-1));
      })
      .when((packet) => packet.values(QUESTION).length > 0),
  );

  baleen.statistic({
    name: "tld,tree",
    title: "Top-level domains",
    protocol: "tld",
    fields: ["tld.name"],
    filter: "dns.flags.response == 0",
    count(root, values) {
      for (const name of values("tld.name")) {
        const filter = `tld.name == ${JSON.stringify(name)}`;
        root.child("Questions").tick().child(String(name), { filter }).tick();
      }
    },
  });
};
