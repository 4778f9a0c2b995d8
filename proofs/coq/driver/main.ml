(* Answer each line of input, a certificate.json, with a line of output. Trusted. *)

open Proved
module Z = Native

let shown v =
  let status, _ = List.find (fun (_, s) -> s = v.outcome) Reader.statuses in
  let number = Option.fold ~none:"null" ~some:Z.to_string in
  String.concat " " [status; number v.lower_bound; number v.plan_value; number v.plan_span]

let answer line =
  match check Hints.all (Reader.certificate (Json.parse line)) with
  | Accepted v -> "accepted " ^ shown v
  | Misclaimed v -> "misclaimed " ^ shown v
  | Rejected -> "rejected"
  | exception Json.Malformed what -> "rejected " ^ what
  | exception Reader.Uncovered kind -> "uncovered " ^ kind
  | exception (Stack_overflow | Out_of_memory | Z.Overflow as error) ->
    "failed " ^ Printexc.to_string error

let () =
  (* Extracted code recurses along its lists, and each minor collection scans the whole stack. *)
  Gc.set { (Gc.get ()) with minor_heap_size = 4 lsl 20; space_overhead = 200 };
  try while true do print_endline (answer (input_line stdin)) done with End_of_file -> ()
