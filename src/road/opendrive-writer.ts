import type { Road } from './road.js';

const SHOULDER = 3; // m; a car that leaves the road in CARLA should not fall off it
const DASHED =
  '<roadMark sOffset="0" type="broken" weight="standard" color="standard" width="0.15" laneChange="both"/>';
const SOLID =
  '<roadMark sOffset="0" type="solid" weight="standard" color="standard" width="0.15" laneChange="none"/>';

function geometries({ line }: Road, from: number, to: number): string[] {
  const starts = [from, ...line.arcs.map(({ s }) => s).filter((s) => s > from && s < to)];
  return starts.map((s, index) => {
    const { x, y, heading, curvature } = line.poseAt(s);
    const length = (starts[index + 1] ?? to) - s;
    const shape = curvature === 0 ? '<line/>' : `<arc curvature="${curvature}"/>`;
    return `<geometry s="${s - from}" x="${x}" y="${y}" hdg="${heading}" length="${length}">${shape}</geometry>`;
  });
}

/** Cubic records that are linear between the stations. */
function records(
  tag: string,
  key: string,
  stations: readonly number[],
  valueAt: (s: number) => number,
): string {
  const written = stations.slice(0, -1).map((s, index) => {
    const next = stations[index + 1];
    const slope = (valueAt(next) - valueAt(s)) / (next - s);
    return `<${tag} ${key}="${s - stations[0]}" a="${valueAt(s)}" b="${slope}" c="0" d="0"/>`;
  });
  return written.join('');
}

function laneElement(id: number, type: string, widths: string, mark = ''): string {
  return `<lane id="${id}" type="${type}" level="false"><link/>${widths}${mark}</lane>`;
}

/**
 * The road from `from` to `to` as one OpenDRIVE 1.4 road in the same coordinates, with a shoulder on each
 * side. Lane −1 is the left shoulder, so the leftmost driving lane is −2. A circle is written only once.
 */
export function writeOpenDrive(road: Road, from: number, to: number): string {
  const curvature = road.line.curvatureAt(from);
  const isOneArc = road.line.arcs.every((arc) => arc.s <= from || arc.s >= to || arc.curvature === curvature);
  const end = isOneArc ? Math.min(to, from + (2 * Math.PI) / Math.abs(curvature)) : to;
  const knots = new Set(road.lanes.flatMap(({ shape }) => shape.stations).filter((s) => s > from && s < end));
  const stations = [from, ...[...knots].sort((a, b) => a - b), end];
  const shoulder = records('width', 'sOffset', [from, end], () => SHOULDER);
  const lanes = road.lanes.toReversed().map((lane, index) => {
    const widths = records('width', 'sOffset', stations, (s) => lane.width(s));
    return laneElement(-2 - index, 'driving', widths, index === road.lanes.length - 1 ? SOLID : DASHED);
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<OpenDRIVE>',
    '<header revMajor="1" revMinor="4" name="cilqr" version="1">',
    '<geoReference><![CDATA[+proj=tmerc +lat_0=0 +lon_0=0]]></geoReference>',
    '</header>',
    `<road name="road" id="1" junction="-1" length="${end - from}">`,
    '<link/>',
    '<planView>',
    ...geometries(road, from, end),
    '</planView>',
    '<elevationProfile><elevation s="0" a="0" b="0" c="0" d="0"/></elevationProfile>',
    '<lanes>',
    records('laneOffset', 's', stations, (s) => road.leftEdge(s) + SHOULDER),
    '<laneSection s="0">',
    `<center>${laneElement(0, 'none', '')}</center>`,
    '<right>',
    laneElement(-1, 'shoulder', shoulder, SOLID),
    ...lanes,
    laneElement(-2 - lanes.length, 'shoulder', shoulder),
    '</right>',
    '</laneSection>',
    '</lanes>',
    '</road>',
    '</OpenDRIVE>',
    '',
  ].join('\n');
}
