// CARLA's Traffic Manager listens on every interface, so whatever starts one runs where there is only loopback.

import { execa } from 'execa';

/** Brings loopback up with SIOCSIFFLAGS, since `ip` may be missing, and then becomes the command. */
const LOOPBACK_UP = [
  'import fcntl, os, socket, struct, sys',
  'fcntl.ioctl(socket.socket(), 0x8914, struct.pack("16sH14x", b"lo", 0x41))',
  'os.execvp(sys.argv[1], sys.argv[1:])',
].join('\n');

/** As `execa`, in a network namespace of its own. The command must start its own stand-in. */
export function isolated(command, args, options = {}) {
  return execa('unshare', ['-rn', 'python3', '-c', LOOPBACK_UP, command, ...args], options);
}

export const noIsolation = (await isolated('true', [], { reject: false })).failed
  ? 'no network namespace (unshare -rn) to keep the Traffic Manager off the network'
  : false;
