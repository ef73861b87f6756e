package artifact

import (
	"time"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/domain/fault"
)

// refusal judges one action: capability, then posture, then the artifact's state.
func refusal(action Action, f Facts, rights access.Rights, now time.Time) error {
	if err := rights.Require(needs(action, f)...); err != nil {
		return err
	}
	if action != View && action != Download {
		if err := rights.Writable(); err != nil {
			return err
		}
	}
	switch action {
	case Download:
		return downloadRefusal(f, now)
	case GenerateSuccessor:
		return successorRefusal(f, now)
	case ReleaseHold:
		return releaseRefusal(f)
	case RequestDeletion:
		if f.DeletionAsked {
			return fault.New(fault.DeletionAlreadyRequested, "Deletion has been requested already.")
		}
		return f.DeletionRefusal
	case WithdrawDeletion:
		if !f.DeletionAsked {
			return fault.New(fault.NoDeletionRequest, "There is no deletion request to withdraw.")
		}
	case Expire:
		return expireRefusal(f, now)
	case View, PlaceHold:
	}
	return nil
}

func needs(action Action, f Facts) []access.Capability {
	family := families[f.Reference.Family]
	switch action {
	case Download:
		return append([]access.Capability{family.view}, family.download...)
	case GenerateSuccessor:
		if f.Reference.Family == Pack {
			return NeededForPack(f.Published)
		}
		return []access.Capability{family.successor}
	case PlaceHold, ReleaseHold:
		return []access.Capability{access.HoldManage}
	case RequestDeletion, WithdrawDeletion:
		return []access.Capability{access.DeletionRequestManage}
	case Expire:
		return []access.Capability{access.ArtifactExpire}
	case View:
	}
	return []access.Capability{family.view}
}

// NeededForPack lists what making a pack needs. A pack of a published review
// goes straight to customers, so making one is an act of publishing.
func NeededForPack(published bool) []access.Capability {
	if published {
		return []access.Capability{access.ReviewPackManage, access.ReviewPublish}
	}
	return []access.Capability{access.ReviewPackManage}
}

func buildRefusal(f Facts) error {
	switch f.Build {
	case Building:
		return fault.New(fault.NotReady, "This pack is still being built. Wait until it is ready.")
	case BuildFailed:
		return fault.New(fault.GenerationFailed, "This pack could not be built. Generate a new one.")
	case Built:
	}
	return nil
}

func downloadRefusal(f Facts, now time.Time) error {
	switch {
	case f.Reference.Family == Decision:
		return fault.New(fault.NotDownloadable, "A decision has no file. Read it here, or in a review pack.")
	case f.Withheld():
		return Withheld(f.Reference)
	case f.Expired(now):
		return fault.New(fault.DirectAccessExpired, "Direct access to %s has ended. Its record stays.", f.Reference.Display())
	}
	return buildRefusal(f)
}

// successorRefusal is nil for snapshots and reports: their successors are not built on them.
func successorRefusal(f Facts, now time.Time) error {
	switch {
	case f.Reference.Family == Snapshot || f.Reference.Family == Report:
		return nil
	case f.Withheld():
		return Withheld(f.Reference)
	case f.Build == Building:
		return fault.New(fault.GenerationInProgress, "This pack is still being built. Wait for it before asking for another.")
	case f.Basis != nil && f.Basis.AsBasis(now) != nil:
		return f.Basis.AsBasis(now)
	case f.WithheldTwin != nil:
		return Withheld(*f.WithheldTwin)
	}
	return f.SuccessorRefusal
}

func releaseRefusal(f Facts) error {
	switch {
	case f.OwnHold:
		return nil
	case f.EnvironmentHold:
		return fault.New(fault.NotHeld, "The hold is on the environment. Release it there.")
	}
	return fault.New(fault.NotHeld, "There is no hold to release.")
}

func expireRefusal(f Facts, now time.Time) error {
	switch {
	case f.Held():
		return fault.New(fault.OnHold, "A held artifact cannot be expired. Release every hold first.")
	case f.Expired(now):
		return fault.New(fault.AlreadyExpired, "Direct access has ended already.")
	}
	return buildRefusal(f)
}

// Withheld is the refusal to hand out or build on an artifact whose deletion was requested.
func Withheld(ref Reference) error {
	return fault.New(fault.DeletionRequested, "Deletion of %s has been requested. Withdraw the request to use it again.", ref.Display())
}

// AsBasis refuses to build a review or a pack on a snapshot that is no longer usable.
func (f Facts) AsBasis(now time.Time) error {
	var why string
	switch {
	case f.Withheld():
		why = "has a deletion request"
	case f.Expired(now):
		why = "has expired"
	default:
		return nil
	}
	return fault.New(fault.BasisUnavailable, "%s %s, so nothing can be built on it. Start a review on a fresh snapshot.",
		f.Reference.Display(), why)
}

// Preservable refuses a preserved copy. Only a hold allows one, and then nothing else forbids it.
func (f Facts) Preservable() error {
	if !f.Held() {
		return fault.New(fault.NotHeld, "Only held content can be copied this way. Place a hold first.")
	}
	return buildRefusal(f)
}
