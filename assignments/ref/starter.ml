(* The rules are in handout.md. To test this file:  plkit check ref ref.ml *)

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
  | NEWREF of exp
  | DEREF of exp
  | SETREF of exp * exp
  | SEQ of exp * exp
and var = string

type value =
  | Int of int
  | Bool of bool
  | Loc of loc
  | Closure of var * exp * env
  | RecClosure of var * var * exp * env
and loc = int
and env = var -> value
and mem = loc -> value

let empty_env : env = fun name -> failwith ("unbound variable " ^ name)

let extend_env ((name, meaning) : var * value) (outer : env) : env =
  fun wanted -> if wanted = name then meaning else outer wanted

let apply_env (env : env) (name : var) : value = env name

let empty_mem : mem = fun loc -> failwith ("nothing at location " ^ string_of_int loc)

let extend_mem ((loc, value) : loc * value) (older : mem) : mem =
  fun wanted -> if wanted = loc then value else older wanted

let apply_mem (mem : mem) (loc : loc) : value = mem loc

let new_location : unit -> loc =
  let last = ref 0 in
  fun () -> incr last; !last

let rec eval (exp : exp) (env : env) (mem : mem) : value * mem =
  match exp with
  | _ -> failwith "not implemented"
