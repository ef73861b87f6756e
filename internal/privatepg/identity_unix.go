//go:build unix

package privatepg

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/user"
	"strconv"
)

// identity is a user of the operating system.
type identity struct{ uid, gid int }

func (i identity) String() string {
	id := strconv.Itoa(i.uid)
	if u, err := user.LookupId(id); err == nil {
		return "user " + u.Username
	}
	return "user " + id
}

// chooseIdentity returns the user that PostgreSQL runs as, which is never root.
func chooseIdentity(dir *directory) (identity, error) {
	self := identity{uid: os.Geteuid(), gid: os.Getegid()}
	holder := self
	info, err := dir.Stat(dataDir)
	if err == nil {
		holder.uid, holder.gid = ownerOf(info)
	} else if !errors.Is(err, fs.ErrNotExist) {
		return identity{}, err
	}

	switch {
	case self.uid != 0 && holder.uid != self.uid:
		return identity{}, fmt.Errorf("the cluster belongs to %s: run Holdfast as that user or as root, "+
			"or give the whole directory to %s", holder, self)
	case self.uid != 0:
		return self, nil
	case holder.uid == 0:
		return unprivilegedIdentity()
	}
	if u, err := user.LookupId(strconv.Itoa(holder.uid)); err == nil {
		return identityOf(u)
	}
	return holder, nil
}

func unprivilegedIdentity() (identity, error) {
	for _, name := range []string{"postgres", "nobody"} {
		if u, err := user.Lookup(name); err == nil && u.Uid != "0" {
			return identityOf(u)
		}
	}
	return identity{}, errors.New("PostgreSQL refuses to run as root, and there is no user postgres or nobody: " +
		"create one, or run Holdfast as an ordinary user")
}

func identityOf(u *user.User) (identity, error) {
	uid, uidErr := strconv.Atoi(u.Uid)
	gid, gidErr := strconv.Atoi(u.Gid)
	return identity{uid: uid, gid: gid}, errors.Join(uidErr, gidErr)
}
