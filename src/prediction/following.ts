import type { Track } from './track.js';

const CLOSE = 2; // s of headway; beyond it, the pull of the car ahead falls off as 1/headway
const CRAWL = 3; // m/s; headway is reckoned at no less

/** The change of speed that the car ahead is likely to bring about, m/s. */
export function pullOfLeader(follower: Track, traffic: readonly Track[]): number {
  let leader: Track | undefined;
  for (const other of traffic) {
    if (other.s <= follower.s || (leader && other.s >= leader.s)) continue;
    const apart = Math.abs(other.across.p - follower.across.p);
    if (2 * apart < other.actor.width + follower.actor.width && other.followsLanes) leader = other;
  }
  if (!leader) return 0;
  const headway = (leader.s - follower.s) / Math.max(follower.along.v, CRAWL);
  return (leader.along.v - follower.along.v) * Math.min(1, CLOSE / headway);
}
