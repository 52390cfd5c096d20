import { expect, it } from 'vitest';
import { DISK } from '../../src/input/files.js';
import { xoscParts } from '../../src/search/xosc-parts.js';
import { scratchFile } from '../support/scratch.js';

const car = (name) =>
  `\n  <ScenarioObject name="${name}"><Vehicle><BoundingBox><Center x="0" y="0"/><Dimensions length="4" width="2"/></BoundingBox></Vehicle></ScenarioObject>`;
const after = (name) =>
  `<ConditionGroup><StoryboardElementStateCondition storyboardElementRef="${name}"/></ConditionGroup>`;
const event = (name, start = '') =>
  `<Event name="${name}"><Action name="do"/><StartTrigger>${start}</StartTrigger></Event>`;
const act = (who, ...events) =>
  `<Act name="a"><ManeuverGroup name="g"><Actors><EntityRef entityRef="${who}"/></Actors><Maneuver name="m">${events.join('')}</Maneuver></ManeuverGroup></Act>`;
const xosc = (encoding, cars, acts, stop) => `<?xml version="1.0" encoding="${encoding}"?>
<OpenSCENARIO><FileHeader revMajor="1" revMinor="2"/><!-- 🚗 <é> -->
<ParameterDeclarations><ParameterDeclaration name="who" parameterType="string" value="Van"/></ParameterDeclarations>
<Entities>${cars.map(car).join('')}</Entities>
<Storyboard><Init><Actions>${cars.map((name) => `<Private entityRef="${name}"/>`).join('')}</Actions></Init>
<Story name="s">${acts.join('')}</Story><StopTrigger>${stop}</StopTrigger></Storyboard></OpenSCENARIO>`;

const [OWN, SLOW, STOP] = [act('Ego', event('engage')), event('slow'), event('stop', after('m::swerve'))];
const VAN = act('$who', event('swerve'));
const WHOLE = xosc('utf8', ['Van', 'Ego', 'Lead'], [OWN, VAN, act('Lead', SLOW, STOP)], after('stop'));
const partsOf = () =>
  xoscParts({ version: 1, format: 'openscenario', file: scratchFile('s.xosc', WHOLE), parameters: {} }, DISK);

it("offers all but the ego and the ego's events, and edits nothing for no part", () => {
  const parts = partsOf();
  expect(parts).toMatchObject({
    actors: ['Van', 'Lead'],
    events: ['Van: swerve', 'Lead: slow', 'Lead: stop'],
  });
  expect(parts.without([]).scenario).toMatchObject({ xosc: undefined });
});

it('cuts an entity out with all that names it or waits for it, and leaves the rest as written', () => {
  expect(partsOf().without(['Van'])).toMatchObject({
    actors: ['Lead'],
    removed: ['Van', 'Lead: stop'],
    scenario: { xosc: xosc('UTF-8', ['Ego', 'Lead'], [OWN, act('Lead', SLOW)], '') },
  });
});

it('cuts one event out', () => {
  expect(partsOf().without([1])).toMatchObject({
    removed: ['Lead: slow'],
    scenario: { xosc: xosc('UTF-8', ['Van', 'Ego', 'Lead'], [OWN, VAN, act('Lead', STOP)], after('stop')) },
  });
});
