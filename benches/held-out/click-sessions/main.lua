local days = 13 -- size

local CLICKS, VISITORS, PAGES, PATIENCE = 12000, 900, 60, 2200

local function scramble(x) return (x * x + 12345) % 1000003 end
local function noise(day, i, field) return scramble(scramble((day * 7919 + i * 104729 + field * 611953) % 1000003) + i) end

-- A list is {head, tail} or false, and a click is {{visitor, time}, {page, spent}}.
local function visitor_of(click) return click[1][1] end

local function read_log(day)
  local clicks = false
  for i = CLICKS - 1, 0, -1 do
    local page = noise(day, i, 1) % (1 + noise(day, i, 2) % PAGES)
    clicks = { { { noise(day, i, 0) % VISITORS, 2 * i }, { page, page == 0 and noise(day, i, 3) % 90 or 0 } }, clicks }
  end
  return clicks
end

local function fold_left(f, result, xs)
  while xs do result, xs = f(result, xs[1]), xs[2] end
  return result
end

local function reverse_onto(xs, ys)
  while xs do xs, ys = xs[2], { xs[1], ys } end
  return ys
end

local function length(xs)
  local count = 0
  while xs do count, xs = count + 1, xs[2] end
  return count
end

local function list_ref(xs, i)
  for _ = 1, i do xs = xs[2] end
  return xs[1]
end

local function map(f, xs)
  local first = { false, false }
  local last = first
  while xs do
    local cell = { f(xs[1]), false }
    last[2] = cell
    last, xs = cell, xs[2]
  end
  return first[2]
end

local function filter(keep, xs)
  local first = { false, false }
  local last = first
  while xs do
    if keep(xs[1]) then
      local cell = { xs[1], false }
      last[2] = cell
      last = cell
    end
    xs = xs[2]
  end
  return first[2]
end

local function append(xs, ys) return xs and { xs[1], append(xs[2], ys) } or ys end
local function take(xs, n) return n > 0 and xs and { xs[1], take(xs[2], n - 1) } end

local function sort_by(key, items)
  local function merge(xs, ys)
    local done = false
    while xs and ys do
      if key(ys[1]) < key(xs[1]) then done, ys = { ys[1], done }, ys[2] else done, xs = { xs[1], done }, xs[2] end
    end
    return reverse_onto(done, xs or ys)
  end
  local runs = map(function(x) return { x, false } end, items)
  while runs and runs[2] do
    local done = false
    while runs and runs[2] do done, runs = { merge(runs[1], runs[2][1]), done }, runs[2][2] end
    runs = reverse_onto(done, runs)
  end
  return runs and runs[1]
end

local function group(together, items)
  if not items then return false end
  local xs, current, groups = items[2], { items[1], false }, false
  while xs do
    if together(current[1], xs[1]) then
      current = { xs[1], current }
    else
      current, groups = { xs[1], false }, { reverse_onto(current, false), groups }
    end
    xs = xs[2]
  end
  return reverse_onto({ reverse_onto(current, false), groups }, false)
end

local function sessions_of(clicks)
  return group(function(a, b) return a[1][1] == b[1][1] and b[1][2] - a[1][2] <= PATIENCE end, sort_by(visitor_of, clicks))
end

local function duration(session) return list_ref(session, length(session) - 1)[1][2] - session[1][1][2] end

local function add_spent(sum, click) return sum + click[2][2] end
local function takings(session) return fold_left(add_spent, 0, session) end

local function add_moves(moves, session)
  while session[2] do moves, session = { { session[1][2][1], session[2][1][2][1] }, moves }, session[2] end
  return moves
end

local function move_code(move) return move[1] * PAGES + move[2] end

local function ranking(key, items)
  local groups = group(function(a, b) return key(a) == key(b) end, sort_by(key, items))
  return sort_by(function(entry) return -entry[2] end, map(function(g) return { key(g[1]), length(g) } end, groups))
end

local function median(numbers)
  return list_ref(sort_by(function(x) return x end, numbers), math.floor(length(numbers) / 2))
end

local function report(day)
  local clicks = read_log(day)
  local sessions = sessions_of(clicks)
  local buying = filter(function(session) return takings(session) > 0 end, sessions)
  local moves = ranking(move_code, fold_left(add_moves, false, sessions))
  local entrances = ranking(function(session) return session[1][2][1] end, buying)
  local leaders = map(function(entry) return entry[1] + entry[2] end, append(take(moves, 10), take(entrances, 5)))
  return { length(sessions), { length(buying), { median(map(duration, sessions)), { takings(clicks), leaders } } } }
end

local function digest(hash, numbers)
  return fold_left(function(h, x) return (h * 31 + x) % 1000000007 end, hash, numbers)
end

local calendar = false
for day = days, 1, -1 do calendar = { day, calendar } end
local reports = map(report, calendar)
print(string.format("sessions: %d\n%d", fold_left(function(sum, r) return sum + r[1] end, 0, reports), fold_left(digest, 0, reports)))
