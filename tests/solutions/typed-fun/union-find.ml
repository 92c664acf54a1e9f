(* Model-written. Type variables are mutable cells, and each equation is solved at once. *)

type exp =
  | UNIT
  | TRUE
  | FALSE
  | CONST of int
  | VAR of var
  | ADD of exp * exp
  | SUB of exp * exp
  | MUL of exp * exp
  | DIV of exp * exp
  | EQUAL of exp * exp
  | LESS of exp * exp
  | NOT of exp
  | NIL
  | CONS of exp * exp
  | APPEND of exp * exp
  | HEAD of exp
  | TAIL of exp
  | ISNIL of exp
  | IF of exp * exp * exp
  | LET of var * exp * exp
  | LETREC of var * var * exp * exp
  | LETMREC of (var * var * exp) * (var * var * exp) * exp
  | PROC of var * exp
  | CALL of exp * exp
  | PRINT of exp
  | SEQ of exp * exp
and var = string
type typ = TyUnit | TyInt | TyBool | TyFun of typ * typ | TyList of typ | TyVar of tyvar
and tyvar = string

exception Ill_typed

type cell = { id : int; mutable link : node option }
and node = Cell of cell | Unit | Int | Bool | Arrow of node * node | Items of node

let count = ref 0
let fresh () = incr count; Cell { id = !count; link = None }

let rec find = function
  | Cell { link = Some next; _ } -> find next
  | node -> node

let rec check_absent cell node =
  match find node with
  | Cell other -> if other.id = cell.id then raise Ill_typed
  | Arrow (p, r) -> check_absent cell p; check_absent cell r
  | Items element -> check_absent cell element
  | _ -> ()

let rec unify left right =
  match (find left, find right) with
  | Cell a, Cell b when a.id = b.id -> ()
  | Cell cell, node | node, Cell cell -> check_absent cell node; cell.link <- Some node
  | Arrow (p1, r1), Arrow (p2, r2) -> unify p1 p2; unify r1 r2
  | Items a, Items b -> unify a b
  | a, b -> if a <> b then raise Ill_typed

let compared = ref []

let rec infer env exp =
  let expect wanted e = unify (infer env e) wanted in
  let any_list e = let t = Items (fresh ()) in expect t e; t in
  match exp with
  | CONST _ -> Int
  | VAR x -> env x
  | UNIT -> Unit
  | TRUE | FALSE -> Bool
  | ADD (e1, e2) | SUB (e1, e2) | MUL (e1, e2) | DIV (e1, e2) -> expect Int e1; expect Int e2; Int
  | LESS (e1, e2) -> expect Int e1; expect Int e2; Bool
  | EQUAL (e1, e2) -> let t = infer env e1 in expect t e2; compared := t :: !compared; Bool
  | NOT e -> expect Bool e; Bool
  | NIL -> Items (fresh ())
  | CONS (e1, e2) -> let t = Items (infer env e1) in expect t e2; t
  | APPEND (e1, e2) -> let t = any_list e1 in expect t e2; t
  | HEAD e -> let t = fresh () in expect (Items t) e; t
  | TAIL e -> any_list e
  | ISNIL e -> ignore (any_list e); Bool
  | PRINT e -> ignore (infer env e); Unit
  | SEQ (e1, e2) -> ignore (infer env e1); infer env e2
  | LETREC (f, x, e1, e2) ->
    let inner = bind f (fresh ()) env in
    define inner (f, x, e1); infer inner e2
  | LETMREC (((f, _, _) as first), ((g, _, _) as second), e) ->
    let inner = bind f (fresh ()) (bind g (fresh ()) env) in
    define inner first; define inner second; infer inner e
  | IF (e1, e2, e3) -> let t = infer env e2 in expect Bool e1; expect t e3; t
  | LET (x, e1, e2) -> infer (bind x (infer env e1) env) e2
  | PROC (x, e) -> let t = fresh () in Arrow (t, infer (bind x t env) e)
  | CALL (e1, e2) -> let t = fresh () in expect (Arrow (infer env e2, t)) e1; t

and bind x t env y = if x = y then t else env y
and define env (f, x, e) = unify (env f) (infer env (PROC (x, e)))

(* A variable that is left over is refused. *)
let rec check_equality node =
  match find node with
  | Int | Bool -> ()
  | Items element -> check_equality element
  | _ -> raise Ill_typed

let rec export node =
  match find node with
  | Cell cell -> TyVar (string_of_int cell.id)
  | Unit -> TyUnit
  | Int -> TyInt
  | Bool -> TyBool
  | Arrow (p, r) -> TyFun (export p, export r)
  | Items element -> TyList (export element)

let typecheck exp =
  compared := [];
  let t = infer (fun _ -> raise Ill_typed) exp in
  List.iter check_equality !compared;
  export t
