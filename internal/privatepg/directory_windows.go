package privatepg

import (
	"os"

	"golang.org/x/sys/windows"
)

// claim has nothing to do: files inherit the access list that restrict sets.
func (*directory) claim(*os.File) error { return nil }

// sync has nothing to do: Windows cannot flush a directory, and journals renames.
func (*directory) sync() error { return nil }

// restrict is the Windows form of mode 0700: this user and the system only.
func (d *directory) restrict() error {
	user, err := windows.GetCurrentProcessToken().GetTokenUser()
	if err != nil {
		return err
	}
	descriptor, err := windows.SecurityDescriptorFromString(
		"D:P(A;OICI;FA;;;SY)(A;OICI;FA;;;" + user.User.Sid.String() + ")")
	if err != nil {
		return err
	}
	list, _, err := descriptor.DACL()
	if err != nil {
		return err
	}
	return windows.SetNamedSecurityInfo(d.path, windows.SE_FILE_OBJECT,
		windows.DACL_SECURITY_INFORMATION|windows.PROTECTED_DACL_SECURITY_INFORMATION, nil, nil, list, nil)
}
