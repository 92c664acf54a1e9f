(* The rules are in handout.md. To test this file:  plkit check k-- k.ml *)

module type LOC = sig
  type t
  val base : t
  val equal : t -> t -> bool
  val diff : t -> t -> int
  val increase : t -> int -> t
end

module Loc : LOC = struct
  type t = int
  let base = 0
  let equal (one : t) other = one = other
  let diff = ( - )
  let increase = ( + )
end

(* A memory never changes: [store] and [alloc] give a new one. *)
module type MEM = sig
  type 'a t
  exception Not_allocated
  exception Not_initialized
  val empty : 'a t
  val load : 'a t -> Loc.t -> 'a
  val store : 'a t -> Loc.t -> 'a -> 'a t
  val alloc : 'a t -> Loc.t * 'a t
end

module Mem : MEM = struct
  module Cells = Map.Make (struct type t = Loc.t let compare = Loc.diff end)
  type 'a t = { next : Loc.t; cells : 'a Cells.t }
  exception Not_allocated
  exception Not_initialized

  let empty = { next = Loc.base; cells = Cells.empty }
  let check memory loc = if Loc.diff loc memory.next >= 0 then raise Not_allocated

  let load memory loc =
    check memory loc;
    try Cells.find loc memory.cells with Not_found -> raise Not_initialized

  let store memory loc value =
    check memory loc;
    { memory with cells = Cells.add loc value memory.cells }

  let alloc memory = (memory.next, { memory with next = Loc.increase memory.next 1 })
end

module type ENV = sig
  type ('a, 'b) t
  exception Not_bound
  val empty : ('a, 'b) t
  val lookup : ('a, 'b) t -> 'a -> 'b
  val bind : ('a, 'b) t -> 'a -> 'b -> ('a, 'b) t
end

module Env : ENV = struct
  type ('a, 'b) t = ('a * 'b) list
  exception Not_bound
  let empty = []
  let lookup env name = try List.assoc name env with Not_found -> raise Not_bound
  let bind env name meaning = (name, meaning) :: env
end

module type KMINUS = sig
  exception Error of string
  type id = string
  type exp =
    | NUM of int
    | TRUE
    | FALSE
    | UNIT
    | VAR of id
    | ADD of exp * exp
    | SUB of exp * exp
    | MUL of exp * exp
    | DIV of exp * exp
    | EQUAL of exp * exp
    | LESS of exp * exp
    | NOT of exp
    | SEQ of exp * exp
    | IF of exp * exp * exp
    | WHILE of exp * exp
    | LETV of id * exp * exp
    | ASSIGN of id * exp
    | READ of id
    | WRITE of exp
  type program = exp
  type value = Num of int | Bool of bool | Unit
  type memory
  type env
  val emptyMemory : memory
  val emptyEnv : env
  val run : memory * env * program -> value
end

module K : KMINUS = struct
  exception Error of string
  type id = string
  type exp =
    | NUM of int
    | TRUE
    | FALSE
    | UNIT
    | VAR of id
    | ADD of exp * exp
    | SUB of exp * exp
    | MUL of exp * exp
    | DIV of exp * exp
    | EQUAL of exp * exp
    | LESS of exp * exp
    | NOT of exp
    | SEQ of exp * exp
    | IF of exp * exp * exp
    | WHILE of exp * exp
    | LETV of id * exp * exp
    | ASSIGN of id * exp
    | READ of id
    | WRITE of exp
  type program = exp
  type value = Num of int | Bool of bool | Unit
  type memory = value Mem.t
  type env = (id, env_entry) Env.t
  and env_entry = Addr of Loc.t

  let emptyMemory = Mem.empty
  let emptyEnv = Env.empty

  let not_a kind = raise (Error ("TypeError : not " ^ kind))
  let value_int = function Num n -> n | _ -> not_a "int"
  let value_bool = function Bool b -> b | _ -> not_a "bool"
  let value_unit = function Unit -> () | _ -> not_a "unit"

  let entry env name = try Env.lookup env name with Env.Not_bound -> raise (Error "Unbound")
  let lookup_env_loc env x = match entry env x with Addr loc -> loc

  let rec eval (mem : memory) (env : env) (exp : exp) : value * memory =
    match exp with
    | _ -> failwith "not implemented"

  let run (mem, env, program) = fst (eval mem env program)
end
