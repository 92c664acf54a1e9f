(* Model-written. Type variables are mutable cells, and each equation is solved at once. *)

type exp =
  | CONST of int
  | VAR of var
  | ADD of exp * exp
  | SUB of exp * exp
  | ISZERO of exp
  | IF of exp * exp * exp
  | LET of var * exp * exp
  | PROC of var * exp
  | CALL of exp * exp
and var = string
type typ = TyInt | TyBool | TyFun of typ * typ | TyVar of tyvar
and tyvar = string

exception Ill_typed

type cell = { id : int; mutable link : node option }
and node = Cell of cell | Int | Bool | Arrow of node * node

let count = ref 0
let fresh () = incr count; Cell { id = !count; link = None }

let rec find = function
  | Cell { link = Some next; _ } -> find next
  | node -> node

let rec check_absent cell node =
  match find node with
  | Cell other -> if other.id = cell.id then raise Ill_typed
  | Arrow (p, r) -> check_absent cell p; check_absent cell r
  | _ -> ()

let rec unify left right =
  match (find left, find right) with
  | Cell a, Cell b when a.id = b.id -> ()
  | Cell cell, node | node, Cell cell -> check_absent cell node; cell.link <- Some node
  | Arrow (p1, r1), Arrow (p2, r2) -> unify p1 p2; unify r1 r2
  | a, b -> if a <> b then raise Ill_typed

let rec infer env exp =
  let expect wanted e = unify (infer env e) wanted in
  match exp with
  | CONST _ -> Int
  | VAR x -> env x
  | ADD (e1, e2) | SUB (e1, e2) -> expect Int e1; expect Int e2; Int
  | ISZERO e -> expect Int e; Bool
  | IF (e1, e2, e3) -> let t = infer env e2 in expect Bool e1; expect t e3; t
  | LET (x, e1, e2) -> infer (bind x (infer env e1) env) e2
  | PROC (x, e) -> let t = fresh () in Arrow (t, infer (bind x t env) e)
  | CALL (e1, e2) -> let t = fresh () in expect (Arrow (infer env e2, t)) e1; t

and bind x t env y = if x = y then t else env y

let rec export node =
  match find node with
  | Cell cell -> TyVar (string_of_int cell.id)
  | Int -> TyInt
  | Bool -> TyBool
  | Arrow (p, r) -> TyFun (export p, export r)

let typecheck exp =
  let t = infer (fun _ -> raise Ill_typed) exp in
  export t
