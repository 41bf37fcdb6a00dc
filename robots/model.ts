export type Vector3 = readonly [number, number, number];

/** Three rows. */
export type Matrix3 = readonly [Vector3, Vector3, Vector3];

/** Where a frame sits in another: a point `x` of the inner frame is `rotation * x + translation` in the outer one. */
export interface Placement {
  readonly rotation: Matrix3;
  readonly translation: Vector3;
}

export interface Inertia {
  readonly mass: number;
  readonly centreOfMass: Vector3;
  /** About the centre of mass, in the axes of the owning frame. */
  readonly rotational: Matrix3;
}

/** A continuous joint is a revolute one without limits. Planar, cylindrical and helical joints are chains of these. */
export type JointType = 'revolute' | 'prismatic' | 'ball' | 'floating';

export interface JointLimits {
  readonly lower?: number;
  readonly upper?: number;
  readonly velocity?: number;
  readonly effort?: number;
}

/** A follower's position is `multiplier` times that of the joint named, plus `offset`. */
export interface Coupling {
  readonly joint: string;
  readonly multiplier: number;
  readonly offset: number;
}

/** Where a model's file starts a joint. Only `simulate`, `view` and the closing of loops use it. */
export interface JointStart {
  readonly q: readonly number[];
  readonly qd?: readonly number[];
  /** Robotran's word for the joint: a dependent one closes the loops, and a driven one's motion is given. */
  readonly nature?: 'independent' | 'dependent' | 'driven';
}

export interface Joint {
  readonly name: string;
  readonly type: JointType;
  /** A unit vector in the body's frame. Ball and floating joints ignore it. */
  readonly axis: Vector3;
  readonly limits: JointLimits;
  readonly damping: number;
  /** Dry friction. Nothing is computed with it, and `simulate` says so. */
  readonly friction?: number;
  /** What each of its degrees of freedom adds to the mass matrix's diagonal. */
  readonly armature?: number;
  /** Set where it has no entries of its own in q and qd. Its leader follows no other joint. */
  readonly follows?: Coupling;
  /** The file's planar, cylindrical or helical joint, of which this is one motion. */
  readonly partOf?: string;
  readonly initial?: JointStart;
}

/** A movable joint with everything welded on behind it. Its frame is that of the joint's child link. */
export interface Body {
  readonly joint: Joint;
  /** The joint's child link, as an index into `Robot.links`. */
  readonly link: number;
  /** An index into `Robot.bodies` that is less than this body's own, or -1 for the world. */
  readonly parent: number;
  /** The body's frame in its parent's at q = 0; the joint moves after it. The identity for a floating joint on the world. */
  readonly placement: Placement;
  /** Of all the body's links together. */
  readonly inertia: Inertia;
  /** Where the joint starts in q; for a follower, where its leader does. */
  readonly qIndex: number;
  /** The same in qd, qdd and u. */
  readonly vIndex: number;
}

/** A link as the file describes it, before welded links are merged. */
export interface Link {
  readonly name: string;
  /** An index into `Robot.links` that is less than this link's own, or -1 for the root. */
  readonly parent: number;
  /** The joint to the parent link, fixed or not. A fixed root has none. */
  readonly jointName?: string;
  /** Set where an option has locked that joint. */
  readonly lockedAt?: number;
  /** The link's frame in its parent link's (the root's in the world), at q = 0 or at the locked position. */
  readonly origin: Placement;
  /** The body that carries the link, or -1 for the world. */
  readonly body: number;
  /** The link's frame in that body's. */
  readonly placement: Placement;
  /** Of this link alone, in its own frame. */
  readonly inertia: Inertia;
  /** Set where the file gives inertia about the link's origin: that is then the tensor which parameters address. */
  readonly inertiaAboutOrigin?: boolean;
  /** Set where the file gives `origin.rotation` as Rx Ry Rz: the angles that `rotation.*` parameters address. */
  readonly anglesXyz?: Vector3;
}

type Coordinate = 'x' | 'y' | 'z';

/** One figure of a link. `offset` is `origin.translation`, `inertia` the tensor's own entries, `armature` its joint's. */
export type LinkField =
  | 'mass'
  | 'armature'
  | `${'com' | 'offset' | 'rotation'}.${Coordinate}`
  | `inertia.${'xx' | 'yy' | 'zz' | 'xy' | 'xz' | 'yz'}`;

/** A figure that stays variable at run time. Each use sets a link's field to `scale` times the value. */
export interface Parameter {
  readonly name: string;
  readonly value: number;
  readonly uses: readonly { readonly link: number; readonly field: LinkField; readonly scale: number }[];
}

/** A point holds a frame's origin, in three rows. A weld holds its axes too, in six. */
export type ConstraintType = 'point' | 'weld';

/** A frame that is fixed in a link. */
export interface LinkFrame {
  readonly link: number;
  readonly placement: Placement;
}

/** A closed loop, which is cut open between two frames. They coincide where it is closed. */
export interface Loop {
  readonly name: string;
  readonly type: ConstraintType;
  readonly ends: readonly [LinkFrame, LinkFrame];
}

/** What a link collides with. */
export interface Sphere {
  readonly link: number;
  /** In the link's frame. */
  readonly centre: Vector3;
  readonly radius: number;
  /** Set where it helps to enclose another shape: how far it reaches beyond that, at most. */
  readonly overhang?: number;
}

/** The room that the links take up. */
export interface CollisionModel {
  /** The file's own, and those that enclose its other shapes, in the order of the links. */
  readonly spheres: readonly Sphere[];
  /** The pairs of links that are not tested against each other. */
  readonly disabledPairs: readonly (readonly [number, number])[];
  /** On what the spheres leave out. They are given only where the spheres are used. */
  readonly warnings: readonly string[];
}

/** A kinematic tree. Bodies are in depth-first order, so every subtree is one run of indices. */
export interface Robot {
  readonly name: string;
  readonly bodies: readonly Body[];
  readonly links: readonly Link[];
  /** The size of q. A floating base takes seven entries: x y z qx qy qz qw. */
  readonly nq: number;
  /** The size of qd. A floating base takes six entries: linear, then angular, in the base's frame. */
  readonly nv: number;
  /** Whether `bodies[0]` has a floating joint and carries all the others. Only then is it called the base. */
  readonly floating: boolean;
  /** In the world frame; (0, 0, -9.81) unless the file states its own. */
  readonly gravity: Vector3;
  readonly parameters: readonly Parameter[];
  /** Absent where there are none. The tree's algorithms leave them open. */
  readonly loops?: readonly Loop[];
  /** Absent where the file has no collision shapes. */
  readonly collision?: CollisionModel;
  readonly warnings: readonly string[];
}
