import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratchFolder } from './scratch.js';

export const xosc = (body, minor = 3) =>
  `<OpenSCENARIO>\n<FileHeader revMajor="1" revMinor="${minor}" description="$5 a run"/>\n${body}\n</OpenSCENARIO>`;

/** Each group is a list of [rule, value]. */
export function parameter(name, type, value, ...groups) {
  const constraint = ([rule, bound]) => `<ValueConstraint rule="${rule}" value="${bound}"/>`;
  const inner = groups.map((group) => `<ConstraintGroup>${group.map(constraint).join('')}</ConstraintGroup>`);
  return `<ParameterDeclaration name="${name}" parameterType="${type}" value="${value}">${inner.join('')}</ParameterDeclaration>`;
}

export const declare = (...parameters) =>
  `<ParameterDeclarations>${parameters.join('')}</ParameterDeclarations>`;

export const expression = (text) => `\${${text}}`;

export const assignments = (values) =>
  Object.entries(values)
    .map(([name, value]) => `<ParameterAssignment parameterRef="${name}" value="${value}"/>`)
    .join('');

export const reference = (catalog, entry, values = {}) =>
  `<CatalogReference catalogName="${catalog}" entryName="${entry}">
  <ParameterAssignments>${assignments(values)}</ParameterAssignments></CatalogReference>`;

export const catalog = (name, ...entries) =>
  xosc(`<Catalog name="${name}">\n${entries.join('\n')}</Catalog>`);

export const LOCATIONS =
  '<CatalogLocations><VehicleCatalog><Directory path="catalogs"/></VehicleCatalog></CatalogLocations>';

export const distribution = (file, ...axes) =>
  xosc(`<ParameterValueDistribution><ScenarioFile filepath="${file}"/>
<Deterministic>${axes.join('\n')}</Deterministic></ParameterValueDistribution>`);

export const single = (name, inner) =>
  `<DeterministicSingleParameterDistribution parameterName="${name}">${inner}</DeterministicSingleParameterDistribution>`;

export const set = (name, ...values) =>
  single(
    name,
    `<DistributionSet>${values.map((value) => `<Element value="${value}"/>`).join('')}</DistributionSet>`,
  );

export const range = (name, from, to, step) =>
  single(
    name,
    `<DistributionRange stepWidth="${step}"><Range lowerLimit="${from}" upperLimit="${to}"/></DistributionRange>`,
  );

const lane = (id) => `<lane id="${id}" type="driving"><width sOffset="0" a="3.5" b="0" c="0" d="0"/></lane>`;

const start = (entity, laneId, s, speed) => `<Private entityRef="${entity}">
<PrivateAction><TeleportAction><Position><LanePosition roadId="0" laneId="${laneId}" s="${s}"/></Position></TeleportAction></PrivateAction>
<PrivateAction><LongitudinalAction><SpeedAction>
<SpeedActionDynamics dynamicsShape="step" dynamicsDimension="time" value="0"/>
<SpeedActionTarget><AbsoluteTargetSpeed value="${speed}"/></SpeedActionTarget>
</SpeedAction></LongitudinalAction></PrivateAction></Private>`;

/** One second of two cars, `Ego` at $Speed and `Lead` at 12 m/s, with the catalog and the map that it names. */
export const TWO_CARS = {
  'scenarios/two.xosc': xosc(`${declare(
    parameter('Speed', 'double', 10, [['lessOrEqual', 20]]),
    parameter('Gap', 'int', 60, [['greaterThan', expression('2 * $Speed')]]),
    parameter('Model', 'string', 'car'),
    parameter('Wet', 'boolean', false),
  )}
${LOCATIONS}
<RoadNetwork><LogicFile filepath="../road.xodr"/></RoadNetwork>
<Entities>
<ScenarioObject name="Ego">${reference('cars', 'car')}</ScenarioObject>
<ScenarioObject name="Lead">${reference('cars', '$Model')}</ScenarioObject>
</Entities>
<Storyboard><Init><Actions>${start('Ego', -1, 50, '$Speed')}${start('Lead', -2, expression('50 + $Gap'), 12)}</Actions></Init>
<StopTrigger><ConditionGroup><Condition name="end" delay="0" conditionEdge="none"><ByValueCondition>
<SimulationTimeCondition value="1" rule="greaterThan"/>
</ByValueCondition></Condition></ConditionGroup></StopTrigger></Storyboard>`),
  'scenarios/catalogs/cars.xosc': catalog(
    'cars',
    ...Object.entries({ car: 4.5, van: 6 }).map(
      ([
        name,
        length,
      ]) => `<Vehicle name="${name}" vehicleCategory="${name}"><BoundingBox><Center x="1.4" y="0" z="0.7"/>
<Dimensions width="1.9" length="${length}" height="1.5"/></BoundingBox></Vehicle>`,
    ),
  ),
  'road.xodr': `<OpenDRIVE><header revMajor="1" revMinor="6"/><road id="0" length="600" junction="-1">
<planView><geometry s="0" x="0" y="0" hdg="0" length="600"><line/></geometry></planView>
<lanes><laneSection s="0"><center><lane id="0" type="none"/></center><right>${lane(-1)}${lane(-2)}</right></laneSection></lanes>
</road></OpenDRIVE>`,
};

/** Writes texts, by their paths, into a scratch folder. Returns a function that gives paths in it. */
export function scratchTree(files) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return (name = '') => join(folder, name);
}
