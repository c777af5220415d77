// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-animation.h"

#include "ns3/orchard-config.h"
#include "ns3/orchard-output-folder.h"

#if ORCHARD_HAVE_NETANIM
#include "ns3/animation-interface.h"
#endif

#include <stdexcept>

namespace ns3::orchard
{

#if ORCHARD_HAVE_NETANIM

bool
CanAnimate()
{
    return true;
}

std::shared_ptr<void>
Animate(const Deployment& deployment, const std::string& path)
{
    // AnimationInterface keeps a failed write to itself, but its file then lacks the closing tag.
    const auto finish = [path](const AnimationInterface* animation) {
        delete animation;
        std::string tag;
        std::ifstream(path).seekg(-8, std::ios::end) >> tag;
        if (tag != "</anim>")
        {
            StagedFiles::NoteFailure(path);
        }
    };
    std::shared_ptr<AnimationInterface> animation(new AnimationInterface(path), finish);
    animation->SetMaxPktsPerTraceFile(UINT64_MAX);
    animation->SetMobilityPollInterval(Hours(1));
    for (uint32_t i = 0; i < deployment.sites.size(); ++i)
    {
        animation->UpdateNodeDescription(i, deployment.sites[i].id);
        if (deployment.sites[i].landmark)
        {
            animation->UpdateNodeColor(i, 0, 114, 178);
        }
    }
    return animation;
}

#else

bool
CanAnimate()
{
    return false;
}

std::shared_ptr<void>
Animate(const Deployment& /* deployment */, const std::string& /* path */)
{
    throw std::invalid_argument("this ns-3 was built without the netanim module");
}

#endif

} // namespace ns3::orchard
