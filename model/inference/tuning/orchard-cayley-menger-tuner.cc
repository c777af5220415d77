// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-cayley-menger.h"

namespace ns3::orchard
{

namespace
{

constexpr uint8_t TAG = 0xC1;
constexpr size_t HEADER_BYTES = 5;
constexpr size_t LINK_BYTES = 3;
constexpr size_t CRC_BYTES = 1;
constexpr size_t MAX_LINKS_PER_FRAME = 7;
constexpr double MEAN_STEP = 0.001;

/** A listener may miss a frame, or not yet know both ends of a link. */
constexpr uint8_t ANNOUNCEMENTS_PER_LINK = 2;

constexpr size_t MAX_REPORTS = 96;
constexpr size_t QUADRUPLES_PER_SUMMARY = 100;

/** The least evidence for a result, in sensors of full weight. */
constexpr double MIN_WEIGHT = 10;

} // namespace

CayleyMengerTuner::CayleyMengerTuner(std::shared_ptr<const Configuration> configuration, NodeId id)
    : m_configuration(std::move(configuration)),
      m_pattern(ExponentPattern::Of(m_configuration)),
      m_id(id),
      m_neighborhood(*m_configuration)
{
}

bool
CayleyMengerTuner::Hear(NodeId sender, int rssiDbm, const Message& message)
{
    if (sender != m_id && TakesPart(m_id) && TakesPart(sender))
    {
        m_neighborhood.AddPeer(sender, rssiDbm);
    }
    const Bytes& bytes = message.tuning;
    if (bytes.empty())
    {
        return true;
    }
    if (bytes.size() < HEADER_BYTES + CRC_BYTES || bytes[0] != TAG || !IsSealed(bytes) ||
        (bytes.size() - HEADER_BYTES - CRC_BYTES) % LINK_BYTES != 0)
    {
        return false;
    }
    AddReport({sender, static_cast<uint16_t>(bytes[1] << 8 | bytes[2]), bytes[3]});
    m_neighborhood.SetLimit(sender, bytes[4]);
    for (size_t i = HEADER_BYTES; i + LINK_BYTES < bytes.size(); i += LINK_BYTES)
    {
        m_neighborhood.AddLink(sender, bytes[i] << 8 | bytes[i + 1], bytes[i + 2]);
    }
    return true;
}

bool
CayleyMengerTuner::HasNews() const
{
    return TakesPart(m_id);
}

Bytes
CayleyMengerTuner::Announce(size_t room)
{
    const auto& peers = m_neighborhood.Peers();
    const bool settled =
        m_exponent && std::all_of(peers.begin(), peers.end(), [this](const auto& peer) {
            return peer.announced > 0 || peer.weakness >= m_neighborhood.Limit();
        });
    // Neighbors that disagree on the exponent disagree on the length of their link, and that
    // pushes the whole map one way. So a sensor whose links are all out only averages.
    const QuadrupleSummary own = m_neighborhood.Summarize(settled ? 1 : QUADRUPLES_PER_SUMMARY);
    const double pooled = Retune({settled ? m_announcedMean : own.meanExponent, own.count});
    m_announcedMean = settled ? pooled : own.meanExponent;

    // Even with no link to report: a frame without any extension is not passed to its listeners.
    if (room < HEADER_BYTES + CRC_BYTES || !TakesPart(m_id))
    {
        return {};
    }
    BitWriter writer;
    writer.Write(TAG, 8);
    writer.Write(std::lround(m_announcedMean / MEAN_STEP), 16);
    writer.Write(std::min<size_t>(own.count, UINT8_MAX), 8);
    writer.Write(m_neighborhood.Limit(), 8);

    std::vector<Neighborhood::Peer*> due;
    for (auto& peer : m_neighborhood.Peers())
    {
        if (peer.announced < ANNOUNCEMENTS_PER_LINK && peer.weakness < m_neighborhood.Limit())
        {
            due.push_back(&peer);
        }
    }
    std::stable_sort(due.begin(), due.end(), [](const auto* a, const auto* b) {
        return a->announced < b->announced;
    });
    while (due.size() >
           std::min(MAX_LINKS_PER_FRAME, (room - HEADER_BYTES - CRC_BYTES) / LINK_BYTES))
    {
        due.pop_back();
    }
    for (auto* peer : due)
    {
        writer.Write(peer->id, 16);
        writer.Write(peer->weakness, 8);
        ++peer->announced;
    }
    return Seal(writer.GetBytes());
}

std::optional<PathLoss>
CayleyMengerTuner::GetPathLoss() const
{
    if (!m_exponent)
    {
        return std::nullopt;
    }
    const PathLoss& given = m_configuration->pathLoss;
    const bool aboveCanopy = m_configuration->sensorRadio.aboveCanopy;
    const PathLoss tuned = given.Shifted(*m_exponent - given.Mode(aboveCanopy).exponent, 0);
    return tuned.Mode(!aboveCanopy).exponent > 0 ? std::optional(tuned) : std::nullopt;
}

bool
CayleyMengerTuner::TakesPart(NodeId id) const
{
    return !m_configuration->IsLandmark(id) && m_configuration->otherRadios.count(id) == 0;
}

void
CayleyMengerTuner::AddReport(const Report& report)
{
    const auto known = std::find_if(m_reports.begin(), m_reports.end(), [&](const Report& other) {
        return other.id == report.id;
    });
    if (known != m_reports.end())
    {
        *known = report;
    }
    else if (report.count > 0 && m_reports.size() < MAX_REPORTS)
    {
        m_reports.push_back(report);
    }
}

double
CayleyMengerTuner::Retune(const QuadrupleSummary& own)
{
    double weight = 0;
    double sum = 0;
    const auto add = [&](const QuadrupleSummary& summary) {
        weight += summary.Weight();
        sum += summary.Weight() * summary.meanExponent;
    };
    add(own);
    for (const Report& report : m_reports)
    {
        add({report.mean * MEAN_STEP, report.count});
    }
    const double pooled = weight > 0 ? sum / weight : 0;
    m_exponent = weight >= MIN_WEIGHT ? m_pattern->Match(pooled) : std::nullopt;
    return pooled;
}

} // namespace ns3::orchard
