use seam::store::MemoryStore;

use super::*;

fn connect() -> RedisStore {
    let url = std::env::var("SEAM_TEST_REDIS").expect("set SEAM_TEST_REDIS, as scripts/services does");
    let connection = Connection::new(Client::open(url).unwrap(), Duration::from_secs(30)).unwrap();
    RedisStore { connection, prefix: format!("seam-test-{:x}:", fastrand::u64(..)) }
}

async fn clean_up(store: &RedisStore) {
    store.connection.ask::<()>(cmd("DEL").arg(store.hash("s")).arg(store.expiry()).clone()).await.unwrap();
}

fn put(name: &str, revision: i64) -> Change {
    Change::Put { head: Head::new(name.into(), revision, 0, 0), data: Arc::new([]), replaces: None }
}

#[tokio::test]
#[ignore = "needs Redis"]
async fn it_answers_random_writes_as_the_memory_store_does() {
    let (redis, memory, mut random) = (connect(), MemoryStore::default(), fastrand::Rng::with_seed(7));
    let names = ["", "c/1", "v/größe b", "h:\0"].map(str::to_owned);
    for round in 0..2000 {
        let (known, mut changes) = (memory.heads("s").await.unwrap(), Vec::new());
        for step in 0..random.i64(1..4) {
            let name = names[random.usize(..names.len())].clone();
            // Neighbours at this size are one number to Lua.
            let head = Head::new(name.clone(), i64::MIN + round * 4 + step, random.i64(0..9), random.i64(0..9));
            let read = known.iter().find(|known| known.name == name).map(|known| known.revision);
            let data: Arc<[u8]> = (0..random.u8(..4)).map(|_| random.u8(..)).collect();
            changes.push(match random.u8(..9) {
                8 => Change::Put {
                    head: Head::new(name, read.unwrap_or(head.revision), head.used, head.expires),
                    data,
                    replaces: read,
                },
                0 | 1 => Change::Put { head, data, replaces: read },
                2 => Change::Put { head, data, replaces: read.map_or(Some(0), |read| read.checked_sub(1)) },
                3 => Change::Ensure(head, data),
                4 => Change::Touch(head),
                5 => Change::Require(name),
                6 => Change::Delete(name),
                _ => Change::Clear(if random.bool() { i64::MAX } else { head.expires }),
            });
        }
        let observe = async |store: &dyn Store| {
            let held = store.write("s", &changes).await.unwrap();
            let (mut heads, mut records) = (store.heads("s").await.unwrap(), store.read("s", &names).await.unwrap());
            heads.sort_by_key(|head| head.revision);
            records.sort_by_key(|(head, _)| head.revision);
            (held, heads, records, store.expired(4, 10).await.unwrap())
        };
        assert_eq!(observe(&redis).await, observe(&memory).await, "in round {round}, after {changes:?}");
    }
    clean_up(&redis).await;
}

#[tokio::test]
#[ignore = "needs Redis"]
async fn a_write_that_is_sent_again_is_no_conflict() {
    let redis = connect();

    for (revision, holds) in [(1, true), (1, true), (2, false)] {
        assert_eq!(redis.write("s", &[put("", revision)]).await.unwrap(), holds);
    }

    clean_up(&redis).await;
}

#[tokio::test]
#[ignore = "needs Redis"]
async fn a_session_that_redis_has_evicted_is_swept_once() {
    let redis = connect();
    redis.write("s", &[put("", 1)]).await.unwrap();
    redis.connection.ask::<()>(cmd("DEL").arg(redis.hash("s")).clone()).await.unwrap();
    assert_eq!(redis.expired(0, 10).await.unwrap(), ["s"]);

    assert_eq!(redis.heads("s").await.unwrap(), []);

    assert_eq!(redis.expired(0, 10).await.unwrap(), [""; 0]);
}

#[test]
#[ignore = "needs Redis"]
fn it_outlives_the_runtime_that_first_used_it() {
    let redis = connect();
    // They have neither I/O nor timers.
    let runtime = || tokio::runtime::Builder::new_current_thread().build().unwrap();

    runtime().block_on(redis.write("s", &[put("", 1)])).unwrap();

    assert_eq!(runtime().block_on(redis.heads("s")).unwrap().len(), 1);
    runtime().block_on(clean_up(&redis));
}
