-- Makes all the changes or none. KEYS: the session, the expiry set.
-- ARGV: the session's key, then verb, name, head, data and condition for each change.
-- Revisions stay text, since Lua's numbers cannot hold 64 bits.
local heads, writes, cleared = {}, {}, false

local function current(name)
  if heads[name] == nil then
    heads[name] = not cleared and redis.call('HGET', KEYS[1], 'h:' .. name)
  end
  return heads[name]
end

local function revision(head) return head and head:match('^%S+') or '' end
local function expires(head) return head:match('%S+$') end

-- A script cannot roll back, so nothing is written until every condition has held.
for at = 2, #ARGV, 5 do
  local verb, name, head, data, condition = unpack(ARGV, at, at + 4)
  local old = current(name)
  if verb == 'put' and revision(old) == revision(head) and revision(head) ~= condition then
    -- Only this very write can have brought in its new revision, so its answer was lost.
    return 1
  elseif verb == 'put' and revision(old) ~= condition then
    return 0
  elseif verb == 'put' or (verb == 'ensure' and not old) then
    heads[name] = head
    writes[#writes + 1] = { 'HSET', KEYS[1], 'h:' .. name, head, 'd:' .. name, data }
  elseif verb == 'delete' then
    heads[name] = false
    writes[#writes + 1] = { 'HDEL', KEYS[1], 'h:' .. name, 'd:' .. name }
  elseif not old or (verb == 'clear' and tonumber(expires(old)) > tonumber(condition)) then
    return 0
  elseif verb == 'touch' then
    heads[name] = revision(old) .. head:match(' .*')
    writes[#writes + 1] = { 'HSET', KEYS[1], 'h:' .. name, heads[name] }
  elseif verb == 'clear' then
    heads, writes, cleared = {}, { { 'DEL', KEYS[1] } }, true
  end
end

-- A full server refuses a script's first write or none of them.
for _, write in ipairs(writes) do
  redis.call(unpack(write))
end
if current('') then
  redis.call('ZADD', KEYS[2], expires(current('')), ARGV[1])
else
  redis.call('ZREM', KEYS[2], ARGV[1])
end
return 1
