(* The rules are in handout.md. To test this file:  plkit check gc gc.ml *)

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

let rec gc (env : env) (mem : mem) : mem =
  match env, mem with
  | _ -> failwith "not implemented"
