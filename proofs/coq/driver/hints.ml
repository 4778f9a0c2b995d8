(* The [hints] of Proofs.v. Their answers are tested, so they are trusted only to be functions:
   no table here changes once a closure over it has been handed out. *)

open Proved
module Z = Native

module States = Hashtbl.Make (struct
  type t = int array
  let equal (a : t) b = Array.for_all2 Int.equal a b
  let hash = Array.fold_left (fun h r -> (h * 1_000_003 + r) lxor (h lsr 29) land max_int) 0
end)

let rows n c =
  Array.init n (fun v -> Array.init n (fun x -> Z.to_int (c (Z.of_int v) (Z.of_int x))))

(* The states that [moves] reach from all zeros, breadth first, and for each the numbers of the
   states that it leads to. It stops once there are more than [limit]. *)
let explore n limit moves =
  let numbers = States.create 64 and waiting = Queue.create () and found = ref [] in
  let number state =
    match States.find_opt numbers state with
    | Some known -> known
    | None ->
        let fresh = States.length numbers in
        States.add numbers state fresh; Queue.add state waiting; fresh in
  ignore (number (Array.make n 0));
  while not (Queue.is_empty waiting) do
    let state = Queue.pop waiting in
    let next = if States.length numbers > limit then Array.make (n + 1) 0 else moves number state in
    found := (state, next) :: !found
  done;
  Array.split (Array.of_list (List.rev !found))

module Nodes = Hashtbl.Make (struct
  type t = node
  let equal x y = Z.equal x.unmet y.unmet && Z.equal x.at_state y.at_state
  let hash x = Z.hash x.unmet + Z.hash x.at_state * 31
end)

(* The best node of each state and open demands, and where each given node's stands among them. *)
let thinned layer =
  let kept = Array.of_list layer and places = Nodes.create (List.length layer) in
  let place x =
    let i = match Nodes.find_opt places x with
      | Some i -> if Z.lt x.score kept.(i).score then kept.(i) <- x; i
      | None -> let i = Nodes.length places in Nodes.add places x i; kept.(i) <- x; i in
    Z.of_int i in
  let positions = List.rev (List.rev_map place layer) in
  (Array.to_list (Array.sub kept 0 (Nodes.length places)), positions)

let graph n (waits, next) =
  let entry table s i = Z.of_int table.(Z.to_int s).(i) in
  { states = Z.of_int (Array.length waits);
    wait = (fun s x -> entry waits s (Z.to_int x));
    placed = (fun s v -> entry next s (Z.to_int v));
    ticked = (fun s -> entry next s n);
    thinned }

let walk_graph n c limit =
  let n = Z.to_int n in
  let rows = rows n c in
  graph n (explore n (Z.to_int limit) (fun number state -> Array.init n (fun v ->
    number (Array.map2 (fun r c -> Int.max (r - state.(v)) c) state rows.(v)))))

let band_graph n c =
  let n = Z.to_int n in
  let rows = rows n c in
  let waits, next = explore n max_int (fun number state -> Array.init (n + 1) (fun v ->
    if v = n then number (Array.map (fun r -> Int.max (r - 1) 0) state)
    else if state.(v) = 0 then number (Array.map2 Int.max state rows.(v))
    else 0)) in
  let all = List.init (Array.length waits) Fun.id in
  let moves = Array.init n (fun v -> Array.of_list
    (List.filter_map (fun s -> if waits.(s).(v) = 0 then Some (s, next.(s).(v)) else None) all)) in
  let relax offers base =
    let best = Array.init (Array.length waits) (fun s -> base (Z.of_int s)) in
    offers |> List.iter (fun (v, earned) ->
      moves.(Z.to_int v) |> Array.iter (fun (s, after) ->
        let total = Z.add best.(after) earned in
        if Z.gt total best.(s) then best.(s) <- total));
    fun s -> best.(Z.to_int s) in
  (graph n (waits, next), relax)

let numbering atoms =
  let numbers = Hashtbl.create (2 * List.length atoms) in
  List.iteri (fun i atom -> Hashtbl.add numbers atom (Z.of_int (i + 1))) atoms;
  fun atom -> Option.value (Hashtbl.find_opt numbers atom) ~default:Z.zero

let all = { walk_graph; band_graph; numbering }
