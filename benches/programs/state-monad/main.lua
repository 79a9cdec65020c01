local n = 140000 -- size

local function pair(a, b) return function(select) return select(a, b) end end
local function left(a, _) return a end
local function right(_, b) return b end
local function first(p) return p(left) end
local function second(p) return p(right) end

local function unit(x) return function(state) return pair(x, state) end end

local function bind(action, next)
  return function(state)
    local outcome = action(state)
    return next(first(outcome))(second(outcome))
  end
end

local function get(state) return pair(state, state) end
local function put(state) return function() return pair(0, state) end end
local function map(f, action) return bind(action, function(x) return unit(f(x)) end) end

local random = bind(get, function(seed)
  return bind(put(seed * 48271 % 2147483647), function() return unit(seed) end)
end)
local die = map(function(k) return k % 6 + 1 end, random)
local roll = bind(die, function(a)
  return bind(die, function(b) return unit(a + b) end)
end)

local function chase(point)
  return bind(roll, function(total)
    if total == point then return unit(1) end
    if total == 7 then return unit(0) end
    return chase(point)
  end)
end

local game = bind(roll, function(total)
  if total == 7 or total == 11 then return unit(1) end
  if total < 4 or total == 12 then return unit(0) end
  return chase(total)
end)

local function play(games, wins)
  if games == 0 then return unit(wins) end
  return bind(game, function(won) return play(games - 1, wins + won) end)
end

print(string.format("%d: Number", first(play(n, 0)(42))))
