(* The rules are in handout.md. To test this file:  plkit check ptr ptr.ml *)

type program = exp
and exp =
  | CONST of int
  | VAR of var
  | ADD of exp * exp
  | SUB of exp * exp
  | MUL of exp * exp
  | DIV of exp * exp
  | ISZERO of exp
  | IF of exp * exp * exp
  | LET of var * exp * exp
  | LETREC of var * var * exp * exp
  | PROC of var * exp
  | CALL of exp * exp
  | CALLREF of exp * var
  | ASSIGN of var * exp
  | SEQ of exp * exp
  | EMPTYREC
  | REC of var * exp * var * exp
  | FIELD of exp * var
  | FIELDASSIGN of exp * var * exp
  | NEW of exp
  | ADDROF of var
  | DEREF of exp
  | STORE of exp * exp
and var = string

type value =
  | Int of int
  | Bool of bool
  | Loc of loc
  | Record of (var * loc) list
  | Closure of var * exp * env
  | RecClosure of var * var * exp * env
and loc = int
and env = (var * loc) list
and mem = (loc * value) list

let empty_env : env = []
let extend_env (binding : var * loc) (outer : env) : env = binding :: outer
let apply_env (env : env) (name : var) : loc = List.assoc name env

let empty_mem : mem = []
let extend_mem ((loc, _) as cell : loc * value) (older : mem) : mem =
  cell :: List.remove_assoc loc older
let apply_mem (mem : mem) (loc : loc) : value = List.assoc loc mem

let new_location : unit -> loc =
  let last = ref 0 in
  fun () -> incr last; !last

let rec eval (exp : exp) (env : env) (mem : mem) : value * mem =
  match exp with
  | _ -> failwith "not implemented"
