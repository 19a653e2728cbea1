// The adapter for the npm package bolt04, version 1.2.0:
//
//   npm ci
//   gamerunner -exec 'node bolt04_adapter.js [MAX_PATH [MESSAGE_SIZE]]'
//
// A hop's payload is two TLV records: an address, and the hop's data. At the exit
// the data has a length before it, and the message after it.
'use strict';

const {createHash, createHmac} = require('node:crypto');
const {createInterface} = require('node:readline');
const {decodeTlvStream, encodeTlvStream} = require('bolt01');
const {cipherStream, deriveKey, sharedSecret} = require('bolt04/keys');
const {version} = require('bolt04/package.json');
const {decodeOnionPacket, encodeOnionPacket} = require('bolt04/packets');
const {pointFromScalar} = require('tiny-secp256k1');

const [maxPath = 20, messageSize = 24] = process.argv.slice(2).map(Number);
const [ADDRESS, DATA, BETA, SMALL] = ['6', '66099', 34, 1300];
const bytes = hex => Buffer.from(hex, 'hex');
const hex = b => Buffer.from(b).toString('hex');
const alpha = {name: 'alpha', offset: 1, size: 33};

// The library takes 32,768 bytes for what does not fit in 1,300.
const layout = messageSize > 24 || maxPath > 20 ? {payload_size: 0, fields: [alpha]} : {
  header_size: BETA + SMALL + 32,
  fields: [alpha, {name: 'beta', offset: BETA, size: SMALL}, {name: 'gamma', offset: BETA + SMALL, size: 32}],
};

// It rejects input with errors of these names. Any other is a crash.
const isRejection = error => /^(Expected|Unexpected|Unsupported|Failed)/.test(error.message);

function keys(relay, packet) {
  const {secret} = sharedSecret({private_key: bytes(relay.secret), public_key: packet.subarray(1, BETA)});
  return {shared: secret, rho: deriveKey({secret, type: 'rho'}).key, mu: deriveKey({secret, type: 'mu'}).key};
}

function crypt(key, b) {
  const {stream} = cipherStream({key, bytes: b.length});
  return stream.map((x, i) => x ^ b[i]);
}

function peel(relay, packet) {
  const secrets = keys(relay, packet);
  const {onion, payload} = decodeOnionPacket({onion: packet, secret: secrets.shared});
  const {records} = decodeTlvStream({encoded: hex(payload)});
  const [address, data] = [ADDRESS, DATA].map(type => records.find(r => r.type === type)?.value);
  const seen = {
    view: hex(crypt(secrets.rho, Buffer.concat([packet.subarray(BETA, -32), Buffer.alloc(128)]))),
    secrets: Object.fromEntries(Object.entries(secrets).map(([name, key]) => [name, hex(key)])),
  };
  const unknown = records.some(r => r.type !== ADDRESS && BigInt(r.type) % 2n === 0n);
  const end = 2 + 2 * parseInt(data?.slice(0, 2), 16);
  if (unknown || address?.length !== 16 || data === undefined || !onion && !(end <= data.length)) {
    return {...seen, kind: 'drop', reason: 'a malformed hop payload'};
  }
  return onion ? {...seen, kind: 'relay', next: address, data, packet: hex(onion)} :
    {...seen, kind: 'exit', receiver: address, data: data.slice(2, end), message: data.slice(end)};
}

const operations = {
  describe: () => ({
    protocol: 1, name: `bolt04 ${version}`, features: ['view', 'seeded', 'seal', 'refusals'], max_path: maxPath, ...layout,
    receiver_size: 8, message_size: messageSize, min_message_size: 0, data_size: 12, min_data_size: 0,
  }),
  keygen({seed}) {
    const key = pointFromScalar(bytes(seed), true);
    return {name: createHash('sha256').update(key).digest('hex').slice(0, 16), public: hex(key), secret: seed};
  },
  form({seed, message, receiver, path}) {
    if (path.some(hop => hop.name.length !== 16) || path.at(-1)?.data?.length > 2 * 255) {
      return {refused: 'a name or the data does not fit this payload'};
    }
    const hops = path.map(({public: key, data = ''}, i) => {
      const value = path[i + 1] ? data : hex([data.length / 2]) + data + message;
      const records = [{type: ADDRESS, value: path[i + 1]?.name ?? receiver}, {type: DATA, value}];
      return {public_key: bytes(key), payload: bytes(encodeTlvStream({records}).encoded)};
    });
    return {packet: hex(encodeOnionPacket({hops, session_key: bytes(seed)}).onion)};
  },
  process: ({relay, packet}) => peel(relay, bytes(packet)),
  seal({relay, packet, view}) {
    const {rho, mu} = keys(relay, bytes(packet));
    const beta = crypt(rho, bytes(view).subarray(0, -128));
    return {packet: packet.slice(0, 2 * BETA) + hex(beta) + createHmac('sha256', mu).update(beta).digest('hex')};
  },
};

function answer(request) {
  try {
    return operations[request.op](request);
  } catch (error) {
    const rejected = {form: {refused: error.message}, process: {kind: 'drop', reason: error.message}}[request.op];
    return isRejection(error) && rejected || {error: String(error)};
  }
}

createInterface({input: process.stdin}).on('line', line => console.log(JSON.stringify(answer(JSON.parse(line)))));
