// Package privatepg runs a private PostgreSQL under a directory, so that
// Holdfast works with no database configured.
//
// One process at a time owns the directory. It creates the cluster, keeps
// PostgreSQL running and stops it; short commands may join it. The directory
// holds:
//
//	data/         the cluster and, except on Windows, its only socket
//	password      the superuser's random password
//	postgres.log  PostgreSQL's log, with one predecessor in postgres.log.1
//	owner.lock    locked by the owner, which describes itself in owner.json
//	guests.lock   locked by the commands that have joined the owner
//	binaries/     PostgreSQL itself, if an ordinary user had to download it
package privatepg
