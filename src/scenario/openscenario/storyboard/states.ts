export const ELEMENT_TYPES = ['story', 'act', 'maneuverGroup', 'maneuver', 'event', 'action'] as const;
export const PHASES = ['standbyState', 'runningState', 'completeState'] as const;
export const TRANSITIONS = ['startTransition', 'endTransition', 'stopTransition', 'skipTransition'] as const;

export type ElementType = (typeof ELEMENT_TYPES)[number];
export type Phase = (typeof PHASES)[number];
export type Transition = (typeof TRANSITIONS)[number];
