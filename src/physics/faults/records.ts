/** The records that the contact kernels keep for each point: classes of assembly/physics/faults/friction.ts. */

export const Law = {
  friction: 0,
  finalFriction: 1,
  distance: 2,
  cohesion: 3,
  fluid: 4,
  path: 5,
  frozenPath: 6,
  welded: 7,
  idle: 8,
  length: 9,
} as const;

export const Outcome = { state: 0, advance: 1, friction: 2, normal: 3, shear: 4, length: 5 } as const;

export const ContactState = { stuck: 0, sliding: 1, open: 2 } as const;

/** One entry of each of some records. */
export function columnOf(records: Float64Array, { length }: { length: number }, entry: number): Float64Array {
  return Float64Array.from(
    { length: records.length / length },
    (_, point) => records[point * length + entry],
  );
}
