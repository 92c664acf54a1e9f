(* Model-written and correct. Direct style: the memory is threaded by hand, and kinds are checked late. *)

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

let empty_env _ = raise Not_found
let extend_env (x, v) env y = if x = y then v else env y
let apply_env env x = env x
let empty_mem _ = raise Not_found
let extend_mem (l, v) mem k = if l = k then v else mem k
let apply_mem mem l = mem l

let new_location : unit -> loc =
  let last = ref 0 in
  fun () -> incr last; !last

exception Undefined

let rec eval exp env mem =
  match exp with
  | CONST n -> (Int n, mem)
  | ADD (e1, e2) ->
    let (v1, mem1) = eval e1 env mem in
    let (v2, mem2) = eval e2 env mem1 in
    (match v1, v2 with Int n1, Int n2 -> (Int (n1 + n2), mem2) | _ -> raise Undefined)
  | SUB (e1, e2) ->
    let (v1, mem1) = eval e1 env mem in
    let (v2, mem2) = eval e2 env mem1 in
    (match v1, v2 with Int n1, Int n2 -> (Int (n1 - n2), mem2) | _ -> raise Undefined)
  | MUL (e1, e2) ->
    let (v1, mem1) = eval e1 env mem in
    let (v2, mem2) = eval e2 env mem1 in
    (match v1, v2 with Int n1, Int n2 -> (Int (n1 * n2), mem2) | _ -> raise Undefined)
  | DIV (e1, e2) ->
    let (v1, mem1) = eval e1 env mem in
    let (v2, mem2) = eval e2 env mem1 in
    (match v1, v2 with Int n1, Int n2 when n2 <> 0 -> (Int (n1 / n2), mem2) | _ -> raise Undefined)
  | ISZERO e ->
    (match eval e env mem with Int n, mem1 -> (Bool (n = 0), mem1) | _ -> raise Undefined)
  | IF (e1, e2, e3) ->
    (match eval e1 env mem with
     | Bool true, mem1 -> eval e2 env mem1
     | Bool false, mem1 -> eval e3 env mem1
     | _ -> raise Undefined)
  | PROC (x, e) -> (Closure (x, e, env), mem)
  | SEQ (e1, e2) ->
    let (_, mem1) = eval e1 env mem in
    eval e2 env mem1
  | VAR x -> (apply_env env x, mem)
  | LET (x, e1, e2) ->
    let (v1, mem1) = eval e1 env mem in
    eval e2 (extend_env (x, v1) env) mem1
  | LETREC (f, x, e1, e2) -> eval e2 (extend_env (f, RecClosure (f, x, e1, env)) env) mem
  | CALL (e1, e2) ->
    let (v1, mem1) = eval e1 env mem in
    let (v2, mem2) = eval e2 env mem1 in
    (match v1 with
     | Closure (x, body, saved) -> eval body (extend_env (x, v2) saved) mem2
     | RecClosure (f, x, body, saved) ->
       eval body (extend_env (x, v2) (extend_env (f, v1) saved)) mem2
     | _ -> raise Undefined)
  | NEWREF e ->
    let (v, mem1) = eval e env mem in
    let l = new_location () in
    (Loc l, extend_mem (l, v) mem1)
  | DEREF e ->
    (match eval e env mem with Loc l, mem1 -> (apply_mem mem1 l, mem1) | _ -> raise Undefined)
  | SETREF (e1, e2) ->
    let (v1, mem1) = eval e1 env mem in
    let (v2, mem2) = eval e2 env mem1 in
    (match v1 with Loc l -> (v2, extend_mem (l, v2) mem2) | _ -> raise Undefined)
