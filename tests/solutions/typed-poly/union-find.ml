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

type cell = { id : int; mutable link : node option; mutable level : int }
and node = Cell of cell | Int | Bool | Arrow of node * node

let count = ref 0
let fresh level = incr count; Cell { id = !count; link = None; level }

let rec find = function
  | Cell { link = Some next; _ } -> find next
  | node -> node

let rec check_absent cell node =
  match find node with
  | Cell other ->
    if other.id = cell.id then raise Ill_typed;
    other.level <- min other.level cell.level
  | Arrow (p, r) -> check_absent cell p; check_absent cell r
  | _ -> ()

let rec unify left right =
  match (find left, find right) with
  | Cell a, Cell b when a.id = b.id -> ()
  | Cell cell, node | node, Cell cell -> check_absent cell node; cell.link <- Some node
  | Arrow (p1, r1), Arrow (p2, r2) -> unify p1 p2; unify r1 r2
  | a, b -> if a <> b then raise Ill_typed

(* The cells that are deeper than [above] are quantified. *)
let instantiate level (above, body) =
  let copies = Hashtbl.create 8 in
  let rec copy node =
    match find node with
    | Cell cell when cell.level > above ->
      if not (Hashtbl.mem copies cell.id) then Hashtbl.add copies cell.id (fresh level);
      Hashtbl.find copies cell.id
    | Arrow (p, r) -> Arrow (copy p, copy r)
    | other -> other
  in
  copy body

let rec infer level env exp =
  let expect wanted e = unify (infer level env e) wanted in
  match exp with
  | CONST _ -> Int
  | VAR x -> instantiate level (env x)
  | ADD (e1, e2) | SUB (e1, e2) -> expect Int e1; expect Int e2; Int
  | ISZERO e -> expect Int e; Bool
  | IF (e1, e2, e3) -> let t = infer level env e2 in expect Bool e1; expect t e3; t
  | LET (x, e1, e2) -> infer level (bind x (level, infer (level + 1) env e1) env) e2
  | PROC (x, e) -> let t = fresh level in Arrow (t, infer level (bind x (max_int, t) env) e)
  | CALL (e1, e2) -> let t = fresh level in expect (Arrow (infer level env e2, t)) e1; t

and bind x t env y = if x = y then t else env y

let rec export node =
  match find node with
  | Cell cell -> TyVar (string_of_int cell.id)
  | Int -> TyInt
  | Bool -> TyBool
  | Arrow (p, r) -> TyFun (export p, export r)

let typecheck exp =
  let t = infer 0 (fun _ -> raise Ill_typed) exp in
  export t
