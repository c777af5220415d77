// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-results.h"

#include "ns3/orchard-config.h"

#include <cstring>

#if ORCHARD_HAVE_NETANIM
#include "ns3/animation-interface.h"
#endif

#include <fstream>
#include <stdexcept>

namespace ns3::orchard
{

std::function<void()>
Animate([[maybe_unused]] const Deployment& deployment, [[maybe_unused]] const std::string& path)
{
#if ORCHARD_HAVE_NETANIM
    auto animation = std::make_shared<AnimationInterface>(path);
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
    return [animation, path]() mutable {
        animation.reset();
        const int cause = errno;
        // AnimationInterface keeps a failed write to itself, but its file then lacks the closing
        // tag.
        std::string tag = "</anim>\n";
        const auto size = static_cast<std::streamsize>(tag.size());
        std::ifstream file(path);
        if (!file.seekg(-size, std::ios::end).read(tag.data(), size) || tag != "</anim>\n")
        {
            throw std::runtime_error("cannot write " + path + ": " + std::strerror(cause));
        }
    };
#else
    throw std::invalid_argument("this ns-3 was built without the netanim module");
#endif
}

} // namespace ns3::orchard
