#!/usr/bin/env bash
# Amplifier, decoder and game on three hosts, as network namespaces joined by a private bridge.
# Needs Linux, root, iproute2, and `bof` on the PATH. No packet leaves the namespaces.
set -euo pipefail
if [ -z "${INSIDE:-}" ]; then
    INSIDE=1 exec unshare --net --mount --pid --fork --mount-proc bash "$0"
fi
mkdir -p /run/netns && mount -t tmpfs none /run/netns
export BOF_HOME="$(mktemp -d)" BOF_TOKEN="secret-$RANDOM$RANDOM"
trap 'rm -rf "$BOF_HOME"' EXIT
cd "$BOF_HOME"

ip link add lab type bridge && ip link set lab up
number=0
for host in amplifier decoder game; do
    number=$((number + 1))
    ip netns add $host
    ip link add $host type veth peer name eth0 netns $host
    ip link set $host master lab up
    ip -n $host address add 10.77.0.$number/24 broadcast + dev eth0
    ip -n $host link set lo up && ip -n $host link set eth0 up
    ip -n $host route add 224.0.0.0/4 dev eth0
done
# Each host has its own name, and a clock that is off by its own amount.
on() {
    local host=$1
    shift
    ip netns exec "$host" unshare --uts --time --monotonic "${#host}000" --fork \
        sh -c 'hostname "$0" && exec "$@"' "$host" "$@"
}

on decoder bof simulate --session s1 --protocol quick --player strong --rate 256
on decoder bof train --session s1
on amplifier bof simulate --player strong --network &
on game bof play spark --input socket --host 10.77.0.3 --headless --json >result.json &
game=$!
sleep 6
echo "--- Without --network, the stream is not found:"
if on decoder bof decode --session s1 --connect 10.77.0.3:7420; then exit 1; fi
echo "--- With a wrong token, the game refuses:"
if on decoder bof decode --session s1 --connect 10.77.0.3:7420 --network --token wrong; then exit 1; fi
echo "--- With both, it plays. The simulated drummer cannot see this song, so most hits are strays:"
on decoder bof decode --session s1 --connect 10.77.0.3:7420 --network
wait $game
cat result.json
python3 -c 'import json; r = json.load(open("result.json")); assert r["hits"] + r["strays"] >= 3'
