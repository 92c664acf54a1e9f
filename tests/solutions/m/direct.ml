(* Model-written: the rules as they stand, with the memory passed along. *)

type exp =
  | CONST of const
  | VAR of id
  | FN of id * exp
  | APP of exp * exp
  | LET of decl * exp
  | IF of exp * exp * exp
  | BOP of bop * exp * exp
  | READ
  | WRITE of exp
  | MALLOC of exp
  | ASSIGN of exp * exp
  | BANG of exp
  | SEQ of exp * exp
  | PAIR of exp * exp
  | FST of exp
  | SND of exp
and const = S of string | N of int | B of bool
and id = string
and decl = REC of id * id * exp | VAL of id * exp
and bop = ADD | SUB | EQ | AND | OR

exception RunError of string
exception TypeError of string

type loc = int

type value =
  | Int of int
  | String of string
  | Bool of bool
  | Loc of loc
  | Pair of value * value
  | Closure of closure
and closure = fexpr * env
and fexpr = Fun of id * exp | RecFun of id * id * exp
and env = id -> value

(* The next free location, and the contents of those before it. *)
type memory = int * (loc -> value)

let empty_env : env = fun x -> raise (RunError ("unbound name " ^ x))
let empty_memory : memory = (0, fun _ -> raise (RunError "no such location"))
let bind (env : env) x value : env = fun y -> if y = x then value else env y
let load ((_, cells) : memory) l = cells l

let store ((next, cells) : memory) l value : memory =
  (next, fun k -> if k = l then value else cells k)

let malloc ((next, cells) : memory) : loc * memory = (next, (next + 1, cells))

let wrong () = raise (TypeError "an operand of the wrong kind")

let operate op left right =
  match (op, left, right) with
  | ADD, Int m, Int n -> Int (m + n)
  | SUB, Int m, Int n -> Int (m - n)
  | AND, Bool a, Bool b -> Bool (a && b)
  | OR, Bool a, Bool b -> Bool (a || b)
  | EQ, Int m, Int n -> Bool (m = n)
  | EQ, Bool a, Bool b -> Bool (a = b)
  | EQ, String s, String t -> Bool (s = t)
  | EQ, Loc k, Loc l -> Bool (k = l)
  | _ -> wrong ()

let text = function
  | Int n -> string_of_int n
  | Bool b -> string_of_bool b
  | String s -> s
  | _ -> wrong ()

let rec eval env m0 = function
  | CONST (N n) -> (Int n, m0)
  | CONST (B b) -> (Bool b, m0)
  | CONST (S s) -> (String s, m0)
  | VAR x -> (env x, m0)
  | FN (x, body) -> (Closure (Fun (x, body), env), m0)
  | APP (e1, e2) -> (
    let v1, m1 = eval env m0 e1 in
    let v2, m2 = eval env m1 e2 in
    match v1 with
    | Closure (Fun (x, body), saved) -> eval (bind saved x v2) m2 body
    | Closure (RecFun (f, x, body), saved) -> eval (bind (bind saved x v2) f v1) m2 body
    | _ -> wrong ())
  | LET (VAL (x, e1), e2) ->
    let v1, m1 = eval env m0 e1 in
    eval (bind env x v1) m1 e2
  | LET (REC (f, x, body), e2) -> eval (bind env f (Closure (RecFun (f, x, body), env))) m0 e2
  | IF (e1, e2, e3) -> (
    match eval env m0 e1 with Bool b, m1 -> eval env m1 (if b then e2 else e3) | _ -> wrong ())
  | BOP (op, e1, e2) ->
    let v1, m1 = eval env m0 e1 in
    let v2, m2 = eval env m1 e2 in
    (operate op v1 v2, m2)
  | READ -> (Int (read_int ()), m0)
  | WRITE e ->
    let v, m1 = eval env m0 e in
    print_endline (text v);
    (v, m1)
  | MALLOC e ->
    let v, m1 = eval env m0 e in
    let l, m2 = malloc m1 in
    (Loc l, store m2 l v)
  | ASSIGN (e1, e2) -> (
    let v1, m1 = eval env m0 e1 in
    let v2, m2 = eval env m1 e2 in
    match v1 with Loc l -> (v2, store m2 l v2) | _ -> wrong ())
  | BANG e -> ( match eval env m0 e with Loc l, m1 -> (load m1 l, m1) | _ -> wrong ())
  | SEQ (e1, e2) -> eval env (snd (eval env m0 e1)) e2
  | PAIR (e1, e2) ->
    let v1, m1 = eval env m0 e1 in
    let v2, m2 = eval env m1 e2 in
    (Pair (v1, v2), m2)
  | FST e -> ( match eval env m0 e with Pair (v, _), m1 -> (v, m1) | _ -> wrong ())
  | SND e -> ( match eval env m0 e with Pair (_, v), m1 -> (v, m1) | _ -> wrong ())

let run (program : exp) : unit = ignore (eval empty_env empty_memory program)
