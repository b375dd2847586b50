-- Gives the name and head of each record. KEYS: the session, the expiry set. ARGV: the session's key.
local fields, found = redis.call('HKEYS', KEYS[1]), {}
for _, field in ipairs(fields) do
  if field:sub(1, 2) == 'h:' then
    found[#found + 1] = field:sub(3)
    found[#found + 1] = redis.call('HGET', KEYS[1], field)
  end
end
-- The sweep would meet a session that Redis has evicted again and again.
if #fields == 0 and redis.call('ZSCORE', KEYS[2], ARGV[1]) then
  redis.call('ZREM', KEYS[2], ARGV[1])
end
return found
