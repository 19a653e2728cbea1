//! The library leaves a hop's payload to its caller. This is the payload of the
//! built-in lightning, so that the two can be compared: a length and two BOLT 1
//! records, one with an address and one with the hop's contents.

const ADDRESS: u64 = 6;
const CONTENTS: u64 = 66099;

pub fn encode(address: &[u8], contents: &[u8]) -> Vec<u8> {
    let prefixed = |value: &[u8]| [&big_size(value.len() as u64), value].concat();
    prefixed(&[big_size(ADDRESS), prefixed(address), big_size(CONTENTS), prefixed(contents)].concat())
}

/// The length of the payload that starts a routing block.
pub fn length(block: &[u8]) -> Option<usize> {
    let mut rest = block;
    let size = usize::try_from(read_big_size(&mut rest)?).ok()?;
    size.checked_add(block.len() - rest.len())
}

/// Returns the address and the contents. Types must rise, and unknown odd ones are skipped.
pub fn decode(mut payload: &[u8]) -> Option<(&[u8], &[u8])> {
    read_big_size(&mut payload)?;
    let (mut address, mut contents, mut last) = (None, None, None);
    while !payload.is_empty() {
        let kind = read_big_size(&mut payload).filter(|&kind| Some(kind) > last)?;
        let size = usize::try_from(read_big_size(&mut payload)?).ok()?;
        match (kind, payload.split_off(..size)?) {
            (ADDRESS, value) => address = Some(value),
            (CONTENTS, value) => contents = Some(value),
            _ if kind % 2 == 0 => return None,
            _ => {}
        }
        last = Some(kind);
    }
    address.filter(|address| address.len() == bolt4::NAME_SIZE).zip(contents)
}

fn big_size(n: u64) -> Vec<u8> {
    let (prefix, width): (&[u8], _) = match n {
        0..0xfd => (&[], 1),
        0xfd..0x1_0000 => (&[0xfd], 2),
        0x1_0000..0x1_0000_0000 => (&[0xfe], 4),
        _ => (&[0xff], 8),
    };
    [prefix, &n.to_be_bytes()[8 - width..]].concat()
}

/// Accepts only the shortest encoding.
fn read_big_size(from: &mut &[u8]) -> Option<u64> {
    let width = match *from.split_off_first()? {
        0xfd => 2,
        0xfe => 4,
        0xff => 8,
        small => return Some(small.into()),
    };
    let n = from.split_off(..width)?.iter().fold(0, |n, &byte| n << 8 | u64::from(byte));
    (big_size(n).len() == 1 + width).then_some(n)
}
