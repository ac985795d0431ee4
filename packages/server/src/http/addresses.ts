import { BlockList, isIPv4 } from 'node:net';

function listOf(family: 'ipv4' | 'ipv6', ranges: readonly string[]): BlockList {
  const list = new BlockList();
  for (const [address, bits] of ranges.map((range) => range.split('/'))) list.addSubnet(address, Number(bits), family);
  return list;
}

/** IANA's special-purpose ranges, multicast, and the address of Azure's host agent. */
const SPECIAL_IPV4 = listOf('ipv4', [
  '0.0.0.0/8',
  '10.0.0.0/8',
  '100.64.0.0/10',
  '127.0.0.0/8',
  '168.63.129.16/32',
  '169.254.0.0/16',
  '172.16.0.0/12',
  '192.0.0.0/24',
  '192.0.2.0/24',
  '192.88.99.0/24',
  '192.168.0.0/16',
  '198.18.0.0/15',
  '198.51.100.0/24',
  '203.0.113.0/24',
  '224.0.0.0/3',
]);
const GLOBAL_IPV6 = listOf('ipv6', ['2000::/3']);
/** The first two hold the ranges that tunnel to an IPv4 address, which may be a private one. */
const SPECIAL_IPV6 = listOf('ipv6', ['2001::/23', '2002::/16', '2001:db8::/32', '3fff::/20']);

/** Whether an IP address is one of the internet at large. One that only wraps an IPv4 address is not. */
export const isPublic = (address: string): boolean =>
  isIPv4(address)
    ? !SPECIAL_IPV4.check(address, 'ipv4')
    : GLOBAL_IPV6.check(address, 'ipv6') && !SPECIAL_IPV6.check(address, 'ipv6');
