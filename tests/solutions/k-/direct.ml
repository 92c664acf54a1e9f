(* The starter without the module K, completed rule by rule.
   Kinds are checked after all the operands have run. *)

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
  | LETF of id * id list * exp * exp
  | CALLV of id * exp list
  | CALLR of id * id list
  | RECORD of (id * exp) list
  | FIELD of exp * id
  | ASSIGN of id * exp
  | ASSIGNF of exp * id * exp
  | READ of id
  | WRITE of exp
type program = exp
type value = Num of int | Bool of bool | Unit | Record of (id -> Loc.t)
type memory = value Mem.t
type env = (id, env_entry) Env.t
and env_entry = Addr of Loc.t | Proc of id list * exp * env

let emptyMemory = Mem.empty
let emptyEnv = Env.empty

let not_a kind = raise (Error ("TypeError : not " ^ kind))
let value_int = function Num n -> n | _ -> not_a "int"
let value_bool = function Bool b -> b | _ -> not_a "bool"
let value_record = function Record fields -> fields | _ -> not_a "record"

let entry env name = try Env.lookup env name with Env.Not_bound -> raise (Error "Unbound")
let lookup_env_loc env x = match entry env x with Addr loc -> loc | Proc _ -> not_a "addr"

let lookup_env_proc env f =
  match entry env f with
  | Proc (parameters, body, saved) -> (parameters, body, saved)
  | Addr _ -> not_a "proc"

let allocate mem value =
  let loc, mem = Mem.alloc mem in
  (loc, Mem.store mem loc value)

let enter f (parameters, body, saved) locs =
  if List.length parameters <> List.length locs then raise (Error "InvalidArg");
  let env = List.fold_left2 (fun env x loc -> Env.bind env x (Addr loc)) saved parameters locs in
  Env.bind env f (Proc (parameters, body, saved))

let rec eval mem env exp =
  match exp with
  | NUM n -> (Num n, mem)
  | TRUE -> (Bool true, mem)
  | FALSE -> (Bool false, mem)
  | UNIT -> (Unit, mem)
  | VAR x -> (Mem.load mem (lookup_env_loc env x), mem)
  | ADD (e1, e2) -> integers mem env e1 e2 (fun a b -> Num (a + b))
  | SUB (e1, e2) -> integers mem env e1 e2 (fun a b -> Num (a - b))
  | MUL (e1, e2) -> integers mem env e1 e2 (fun a b -> Num (a * b))
  | DIV (e1, e2) -> integers mem env e1 e2 (fun a b -> Num (a / b))
  | LESS (e1, e2) -> integers mem env e1 e2 (fun a b -> Bool (a < b))
  | EQUAL (e1, e2) ->
    let v1, mem1 = eval mem env e1 in
    let v2, mem2 = eval mem1 env e2 in
    (match (v1, v2) with
     | Num a, Num b -> (Bool (a = b), mem2)
     | Bool a, Bool b -> (Bool (a = b), mem2)
     | Unit, Unit -> (Bool true, mem2)
     | _ -> (Bool false, mem2))
  | NOT e ->
    let v, mem1 = eval mem env e in
    (Bool (not (value_bool v)), mem1)
  | SEQ (e1, e2) ->
    let _, mem1 = eval mem env e1 in
    eval mem1 env e2
  | IF (e, e1, e2) ->
    let v, mem1 = eval mem env e in
    eval mem1 env (if value_bool v then e1 else e2)
  | WHILE (e1, e2) ->
    let v, mem1 = eval mem env e1 in
    if value_bool v then eval (snd (eval mem1 env e2)) env exp else (Unit, mem1)
  | LETV (x, e1, e2) ->
    let v, mem1 = eval mem env e1 in
    let loc, mem2 = allocate mem1 v in
    eval mem2 (Env.bind env x (Addr loc)) e2
  | LETF (f, parameters, e1, e2) -> eval mem (Env.bind env f (Proc (parameters, e1, env))) e2
  | CALLV (f, arguments) ->
    let ((_, body, _) as procedure) = lookup_env_proc env f in
    let locs, mem1 = cells mem env arguments in
    eval mem1 (enter f procedure locs) body
  | CALLR (f, names) ->
    let ((_, body, _) as procedure) = lookup_env_proc env f in
    eval mem (enter f procedure (List.map (lookup_env_loc env) names)) body
  | RECORD [] -> (Unit, mem)
  | RECORD fields ->
    let locs, mem1 = cells mem env (List.map snd fields) in
    let table = List.combine (List.map fst fields) locs in
    (Record (fun x -> try List.assoc x table with Not_found -> raise (Error "Unbound")), mem1)
  | FIELD (e, x) ->
    let r, mem1 = eval mem env e in
    (Mem.load mem1 (value_record r x), mem1)
  | ASSIGNF (e1, x, e2) ->
    let r, mem1 = eval mem env e1 in
    let v, mem2 = eval mem1 env e2 in
    (v, Mem.store mem2 (value_record r x) v)
  | ASSIGN (x, e) ->
    let v, mem1 = eval mem env e in
    (v, Mem.store mem1 (lookup_env_loc env x) v)
  | READ x ->
    let v = Num (read_int ()) in
    (v, Mem.store mem (lookup_env_loc env x) v)
  | WRITE e ->
    let v, mem1 = eval mem env e in
    print_endline (string_of_int (value_int v));
    (v, mem1)

and integers mem env e1 e2 operation =
  let v1, mem1 = eval mem env e1 in
  let v2, mem2 = eval mem1 env e2 in
  (operation (value_int v1) (value_int v2), mem2)

and cells mem env = function
  | [] -> ([], mem)
  | e :: rest ->
    let v, mem1 = eval mem env e in
    let loc, mem2 = allocate mem1 v in
    let locs, mem3 = cells mem2 env rest in
    (loc :: locs, mem3)

let run (mem, env, program) = fst (eval mem env program)
