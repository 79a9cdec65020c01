local n = 120000 -- size

local floor, abs, min, max = math.floor, math.abs, math.min, math.max

local function mix(hash, x) return (hash * 1009 + abs(x)) % 1000000007 end

-- A list is {head, tail} or false, and a map is {left, key, value, right} or false.
local function reverse(xs)
  local done = false
  while xs do done, xs = { xs[1], done }, xs[2] end
  return done
end

local function filter(keep, xs)
  if not xs then return false elseif keep(xs[1]) then return { xs[1], filter(keep, xs[2]) } end
  return filter(keep, xs[2])
end

local function priority(key) return (key * key * 7919 + 13) % 10007 end

local function adjust(absent, change, key, map)
  if not map then return { false, key, change(absent), false } end
  local left, k, v, right = map[1], map[2], map[3], map[4]
  if key < k then
    left = adjust(absent, change, key, left)
    if priority(k) < priority(left[2]) then return { left[1], left[2], left[3], { left[4], k, v, right } } end
  elseif k < key then
    right = adjust(absent, change, key, right)
    if priority(k) < priority(right[2]) then return { { left, k, v, right[1] }, right[2], right[3], right[4] } end
  else
    v = change(v)
  end
  return { left, k, v, right }
end

local function first(map)
  while map[1] do map = map[1] end
  return map[2], map[3]
end

local function replace_first(value, map)
  if map[1] then return { replace_first(value, map[1]), map[2], map[3], map[4] } end
  return value and { false, map[2], value, map[4] } or map[4]
end

local function fold_map(f, sofar, map)
  if not map then return sofar end
  return fold_map(f, f(fold_map(f, sofar, map[1]), map[3]), map[4])
end

-- A side is the sign of the keys in its half of the book.
local BUY, SELL = -1, 1
local empty_level = { false, false }
local book, trades = { [BUY] = false, [SELL] = false }, false

local function sweep(side, trader, worst, wanted)
  local half = book[-side]
  while half do
    local key, level = first(half)
    if wanted == 0 or worst < key then break end
    local front, back = level[1], level[2]
    if front then
      local owner, offered = front[1][1], front[1][2]
      local quantity = min(wanted, offered)
      trades = { side == BUY and { trader, owner, key, quantity } or { owner, trader, -key, quantity }, trades }
      front = quantity < offered and { { owner, offered - quantity }, front[2] } or front[2]
      wanted, half = wanted - quantity, replace_first({ front, back }, half)
    else
      half = replace_first(back and { reverse(back), false }, half)
    end
  end
  book[-side] = half
  return wanted
end

local function submit(trader, order)
  local kind, side = order[1], order[2]
  if kind == "limit" then
    local left = sweep(side, trader, -side * order[3], order[4])
    if left > 0 then
      local function join(level) return { level[1], { { trader, left }, level[2] } } end
      book[side] = adjust(empty_level, join, side * order[3], book[side])
    end
  elseif kind == "market" then
    sweep(side, trader, 1000000, order[3])
  else
    local function stays(resting) return resting[1] ~= trader end
    local function leave(level) return { filter(stays, level[1]), filter(stays, level[2]) } end
    book[side] = adjust(empty_level, leave, side * order[3], book[side])
  end
end

local function side_of(luck) return luck % 2 == 0 and BUY or SELL end

local function quoter(spread)
  return function(last, _, luck)
    local side = side_of(luck)
    local price = last + side * (1 + floor(luck / 2) % spread)
    if floor(luck / 64) % 4 == 0 then return { "cancel", side, price } end
    return { "limit", side, price, 1 + floor(luck / 256) % 40 }
  end
end

local function follower(last, average, luck)
  return { "market", last == average and side_of(luck) or average < last and BUY or SELL, 1 + floor(luck / 2) % 30 }
end

local function investor(worth)
  return function(last, _, luck)
    local opinion, quantity = worth + luck % 200, 1 + floor(luck / 200) % 90
    if last < opinion then return { "limit", BUY, min(opinion, last + 5), quantity } end
    return { "limit", SELL, max(opinion, last - 5), quantity }
  end
end

local traders = 200

local function strategy_of(trader)
  if trader % 10 < 6 then return quoter(4 + trader % 27) end
  return trader % 10 < 8 and follower or investor(900 + trader)
end

local luck, smoothed = 424242, 64000
for _ = 1, n do
  local last, trader = trades and trades[1][3] or 1000, luck % traders
  submit(trader, strategy_of(trader)(last, floor(smoothed / 64), floor(luck / traders)))
  luck, smoothed = luck * 48271 % 2147483647, smoothed - floor(smoothed / 64) + last
end
trades = reverse(trades)

local function receive(shares, price)
  return function(account) return { account[1] - shares * price, account[2] + shares } end
end

local accounts, fresh, rest = false, { 0, 0 }, trades
while rest do
  local trade = rest[1]
  accounts = adjust(fresh, receive(-trade[4], trade[3]), trade[2], accounts)
  accounts, rest = adjust(fresh, receive(trade[4], trade[3]), trade[1], accounts), rest[2]
end
local audit = fold_map(function(hash, account) return mix(mix(hash, account[1]), account[2]) end, 0, accounts)

local low, high, volume, turnover, hash = 1000000, 0, 0, 0, 0
while trades do
  local price, quantity = trades[1][3], trades[1][4]
  low, high, volume, turnover = min(low, price), max(high, price), volume + quantity, turnover + price * quantity
  if volume >= 5000 then
    low, high, volume, turnover, hash = 1000000, 0, 0, 0, mix(mix(hash, high - low), floor(turnover / volume))
  end
  trades = trades[2]
end
print(string.format("(%d, %d): Integer * Integer", audit, hash))
