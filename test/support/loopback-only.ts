import dns from "node:dns";

// A client that misses the sandbox's address must fail here, and not try the real service.
const { lookup } = dns;
dns.lookup = ((host, ...rest) =>
  /^(localhost|127\.[\d.]+|::1)$/.test(host)
    ? Reflect.apply(lookup, dns, [host, ...rest])
    : process.nextTick(rest.at(-1), new Error(`Tests may reach loopback only, not ${host}.`))) as typeof lookup;
