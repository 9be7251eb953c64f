# start_memcached [WRAPPER...]: starts one on a free loopback port, and sets $server and $port.
# It ends by itself after three minutes, should the caller fail to stop it.
start_memcached() {
    local file tries
    file=$(mktemp -u "$PWD/port.XXXXXX")
    MEMCACHED_PORT_FILENAME=$file timeout --foreground 180 "$@" \
        memcached -u "$(id -un)" -l 127.0.0.1 -p -1 -U 0 -t 4 3>&- &
    # shellcheck disable=SC2034 # for the caller
    server=$!
    for ((tries = 0; tries < 200; tries++)); do
        [[ -s $file ]] && break
        sleep 0.05
    done
    port=$(sed -n 's/^TCP INET: //p' "$file")
    [[ -n $port ]]
}
