(* Model-written and correct. OCaml's own references are the cells, and kinds are checked early. *)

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
  | SET of var * exp
  | SEQ of exp * exp
and var = string

type value =
  | Int of int
  | Bool of bool
  | Function of (value ref -> value)

let empty_env = []
let empty_mem = ()

let rec value env exp =
  match exp with
  | CONST n -> Int n
  | ADD (l, r) -> arithmetic env ( + ) l r
  | SUB (l, r) -> arithmetic env ( - ) l r
  | MUL (l, r) -> arithmetic env ( * ) l r
  | DIV (l, r) -> arithmetic env ( / ) l r
  | ISZERO e -> Bool (integer env e = 0)
  | IF (test, yes, no) ->
    (match value env test with Bool b -> value env (if b then yes else no) | _ -> raise Exit)
  | SEQ (first, second) -> ignore (value env first); value env second
  | PROC (x, body) -> Function (fun argument -> value ((x, argument) :: env) body)
  | VAR x -> !(List.assoc x env)
  | SET (x, e) -> store env (List.assoc x env) e
  | LET (x, bound, body) -> value ((x, ref (value env bound)) :: env) body
  | LETREC (f, x, body, rest) ->
    let self = ref (Bool false) in
    self := value ((f, self) :: env) (PROC (x, body));
    value ((f, self) :: env) rest
  | CALL (callee, argument) -> let enter = callable env callee in enter (ref (value env argument))
  | CALLREF (callee, y) -> let shared = List.assoc y env in callable env callee shared

and arithmetic env op l r = let a = integer env l in Int (op a (integer env r))
and integer env e = match value env e with Int n -> n | _ -> raise Exit
and callable env e = match value env e with Function enter -> enter | _ -> raise Exit
and store env c e = c := value env e; !c

let eval exp env mem = (value env exp, mem)
