/** The system's MPI library, through `koffi`. Open MPI and MPICH differ in how they write handles and constants. */
import { badInput, type PorolithError } from "../../runtime/errors.js";
import { type Koffi, loadKoffi } from "../koffi.js";

/** A pointer in Open MPI, and an integer in MPICH. */
export type Handle = number | bigint;

interface Interface {
  readonly handleType: string;
  readonly requestBytes: number;
  readonly world: Handle;
  readonly byte: Handle;
  readonly double: Handle;
  readonly sum: Handle;
  readonly anySource: number;
  readonly inPlace: bigint;
  readonly ignoreStatus: bigint;
}

type Library = ReturnType<Koffi["load"]>;

function openMpi(library: Library, koffi: Koffi): Interface {
  const handle = (name: string): bigint => koffi.address(library.symbol(`ompi_mpi_${name}`));
  return {
    handleType: "uintptr_t",
    requestBytes: 8,
    world: handle("comm_world"),
    byte: handle("byte"),
    double: handle("double"),
    sum: handle("op_sum"),
    anySource: -1,
    inPlace: 1n,
    ignoreStatus: 0n,
  };
}

/** Also that of Intel MPI, MVAPICH and Cray's MPI. */
const MPICH: Interface = {
  handleType: "int",
  requestBytes: 4,
  world: 0x44000000,
  byte: 0x4c00010d,
  double: 0x4c00080b,
  sum: 0x58000003,
  anySource: -2,
  inPlace: 0xffff_ffff_ffff_ffffn,
  ignoreStatus: 1n,
};

/** `H` is a handle. Addresses go as integers, so that MPI works on the memory itself. */
const SIGNATURES = {
  Init: "A, A",
  Finalize: "",
  Comm_rank: "H, A",
  Comm_size: "H, A",
  Isend: "A, int, H, int, int, H, A",
  Irecv: "A, int, H, int, int, H, A",
  Iallreduce: "A, A, int, H, H, H, A",
  Iallgather: "A, int, H, A, int, H, H, A",
  Iallgatherv: "A, int, H, A, A, A, H, H, A",
  Ialltoall: "A, int, H, A, int, H, H, A",
  Waitany: "int, A, A, A",
  Cancel: "A",
  Wait: "A, A",
};

export interface Mpi extends Interface {
  readonly call: Record<keyof typeof SIGNATURES, (...values: Handle[]) => void>;
  /** Of an array's first byte. The array must outlive its use there. */
  address(bytes: ArrayBufferView): bigint;
}

const OPEN_MPI_NAMES = ["libmpi.so.40", "libmpi.40.dylib"];
const MPICH_NAMES = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"];

/** The libraries that suit the launcher. A wrong one would start each process as a world of its own. */
function libraryNames({ POROLITH_MPI, OMPI_COMM_WORLD_SIZE, PMI_RANK }: NodeJS.ProcessEnv): string[] {
  if (POROLITH_MPI) return [POROLITH_MPI];
  if (OMPI_COMM_WORLD_SIZE) return OPEN_MPI_NAMES;
  return PMI_RANK ? [...MPICH_NAMES, ...OPEN_MPI_NAMES] : [...OPEN_MPI_NAMES, ...MPICH_NAMES];
}

function missingLibrary(names: readonly string[]): PorolithError {
  return badInput(
    `this was started on several ranks, but no MPI library loads (tried ${names.join(", ")}). ` +
      "Install Open MPI or MPICH (on Debian: sudo apt-get install openmpi-bin libopenmpi-dev), or set POROLITH_MPI to the library's path.",
  );
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export function loadMpi(): Mpi {
  const koffi = loadKoffi();
  if (!koffi)
    throw badInput(
      "this was started on several ranks, which needs the optional package koffi. Run npm install koffi.",
    );
  const names = libraryNames(process.env);
  // Open MPI's plug-ins look for its symbols among the global ones.
  const library = names.reduce<Library | undefined>(
    (found, name) => found ?? attempt(() => koffi.load(name, { global: true })),
    undefined,
  );
  if (!library) throw missingLibrary(names);
  const kind = attempt(() => openMpi(library, koffi)) ?? MPICH;
  const calls = Object.entries(SIGNATURES).map(([name, parameters]) => {
    const types = parameters.replaceAll("H", kind.handleType).replaceAll("A", "uintptr_t");
    const bound = attempt(() => library.func(`int MPI_${name}(${types})`));
    if (!bound) throw missingLibrary(names);
    return [name, bound];
  });
  return {
    ...kind,
    call: Object.fromEntries(calls),
    address: (bytes) => (bytes.byteLength > 0 ? koffi.address(bytes) : 0n),
  };
}
