let photographs = 7 (* size *)

let width = 160 and height = 120

let gaussian = [| [| 1; 2; 1 |]; [| 2; 4; 2 |]; [| 1; 2; 1 |] |]
let sobel_x = [| [| -1; 0; 1 |]; [| -2; 0; 2 |]; [| -1; 0; 1 |] |]
let sobel_y = [| [| -1; -2; -1 |]; [| 0; 0; 0 |]; [| 1; 2; 1 |] |]
let steps = [| (1, 0); (-1, 0); (0, 1); (0, -1) |]

let seed = ref 1826
let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let make_image pixel = Array.init height (fun y -> Array.init width (fun x -> pixel x y))

let clamp (value : int) low high = if value < low then low else if value > high then high else value

let pixel_at image x y = image.(clamp y 0 (height - 1)).(clamp x 0 (width - 1))

let noisy red green blue noise =
  let red = red + random noise in
  let green = green + random noise in
  (red, green, blue + random noise)

let take_photograph () =
  let image = make_image (fun _ _ -> noisy 20 40 30 40) in
  for _ = 1 to 14 do
    let radius = 5 + random 7 in
    let cx = radius + random (width - 2 * radius) in
    let cy = radius + random (height - 2 * radius) in
    for y = cy - radius to cy + radius do
      for x = cx - radius to cx + radius do
        if (x - cx) * (x - cx) + (y - cy) * (y - cy) <= radius * radius then image.(y).(x) <- noisy 200 160 60 50
      done
    done
  done;
  for _ = 1 to 400 do
    let y = random height in
    image.(y).(random width) <- (255, 255, 255)
  done;
  image

let to_grey image =
  make_image (fun x y ->
      let red, green, blue = image.(y).(x) in
      (299 * red + 587 * green + 114 * blue) / 1000)

let median_filter image =
  let sorted = Array.make 9 0 in
  make_image (fun x y ->
      let count = ref 0 in
      for dy = -1 to 1 do
        for dx = -1 to 1 do
          let value = pixel_at image (x + dx) (y + dy) and i = ref !count in
          while !i > 0 && sorted.(!i - 1) > value do
            sorted.(!i) <- sorted.(!i - 1);
            decr i
          done;
          sorted.(!i) <- value;
          incr count
        done
      done;
      sorted.(4))

let convolve image kernel x y =
  let sum = ref 0 in
  for j = 0 to 2 do
    for i = 0 to 2 do sum := !sum + kernel.(j).(i) * pixel_at image (x + i - 1) (y + j - 1) done
  done;
  !sum

let blur image = make_image (fun x y -> convolve image gaussian x y / 16)

let count_edge_pixels image =
  let count = ref 0 in
  for y = 0 to height - 1 do
    for x = 0 to width - 1 do
      let gx = convolve image sobel_x x y and gy = convolve image sobel_y x y in
      if sqrt (float (gx * gx + gy * gy)) > 200. then incr count
    done
  done;
  !count

let otsu_threshold image =
  let histogram = Array.make 256 0 and total = ref 0 in
  for y = 0 to height - 1 do
    for x = 0 to width - 1 do
      histogram.(image.(y).(x)) <- histogram.(image.(y).(x)) + 1;
      total := !total + image.(y).(x)
    done
  done;
  let dark = ref 0 and dark_total = ref 0 and best = ref 0. and threshold = ref 0 in
  for level = 0 to 255 do
    dark := !dark + histogram.(level);
    dark_total := !dark_total + level * histogram.(level);
    let light = width * height - !dark in
    if !dark > 0 && light > 0 then begin
      let gap = float !dark_total /. float !dark -. float (!total - !dark_total) /. float light in
      let variance = float (!dark * light) *. gap *. gap in
      if variance > !best then begin
        best := variance;
        threshold := level
      end
    end
  done;
  !threshold

let erode mask =
  make_image (fun x y ->
      mask.(y).(x) && pixel_at mask (x - 1) y && pixel_at mask (x + 1) y
      && pixel_at mask x (y - 1) && pixel_at mask x (y + 1))

let flood mask start_x start_y =
  let rec clear area = function
    | [] -> area
    | (px, py) :: rest ->
      let stack = ref rest in
      for d = 0 to 3 do
        let dx, dy = steps.(d) in
        let x = px + dx and y = py + dy in
        if x >= 0 && x < width && y >= 0 && y < height && mask.(y).(x) then begin
          mask.(y).(x) <- false;
          stack := (x, y) :: !stack
        end
      done;
      clear (area + 1) !stack
  in
  mask.(start_y).(start_x) <- false;
  clear 0 [ (start_x, start_y) ]

let () =
  let coins = ref 0 and covered = ref 0 and edges = ref 0 in
  for _ = 1 to photographs do
    let smooth = blur (median_filter (to_grey (take_photograph ()))) in
    let threshold = otsu_threshold smooth in
    let mask = erode (make_image (fun x y -> smooth.(y).(x) > threshold)) in
    for y = 0 to height - 1 do
      for x = 0 to width - 1 do
        if mask.(y).(x) then begin
          incr coins;
          covered := !covered + flood mask x y
        end
      done
    done;
    edges := !edges + count_edge_pixels smooth
  done;
  Printf.printf "area: %d\nedge pixels: %d\n%d\n" !covered !edges !coins
