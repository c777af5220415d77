// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-localizer.h"

#include "tuning/orchard-auto-tuner.h"
#include "tuning/orchard-cayley-menger.h"

#include <typeinfo>

namespace ns3::orchard
{

namespace
{

/** An extension's type and length bytes. */
constexpr size_t EXTENSION_OVERHEAD = 2;

/** The most that an extension's length byte can count. */
constexpr size_t MAX_TUNING_BYTES = 255;

std::unique_ptr<Tuner>
MakeTuner(Tuning tuning,
          const std::shared_ptr<const Configuration>& configuration,
          NodeId id,
          const Estimator& estimator)
{
    if (tuning == Tuning::CAYLEY_MENGER)
    {
        return std::make_unique<CayleyMengerTuner>(configuration, id);
    }
    const bool automatic = tuning == Tuning::AUTO && estimator.IsTunable();
    return automatic ? std::make_unique<AutoTuner>(configuration, estimator) : nullptr;
}

bool
IsAuto(const Tuner* tuner)
{
    return tuner && typeid(*tuner) == typeid(AutoTuner);
}

bool
IsSame(const LogDistance& a, const LogDistance& b)
{
    return a.referenceLossDb == b.referenceLossDb && a.exponent == b.exponent &&
           a.sigmaDb == b.sigmaDb && a.referenceDistance == b.referenceDistance;
}

} // namespace

Localizer::Localizer(std::shared_ptr<const Configuration> configuration,
                     NodeId id,
                     const EstimatorFactory& factory,
                     Tuning tuning)
    : m_configuration(std::move(configuration)),
      m_estimator(factory(m_configuration, id)),
      m_tuner(MakeTuner(tuning, m_configuration, id, *m_estimator)),
      m_pathLoss(m_configuration->pathLoss)
{
}

bool
Localizer::Hear(NodeId sender, int rssiDbm, const Message& message)
{
    const bool tuningRead = !m_tuner || m_tuner->Hear(sender, rssiDbm, message);
    AdoptTunedModel();
    const bool beliefRead =
        message.belief.empty() || m_estimator->Update({sender, rssiDbm, message.belief});
    return tuningRead && beliefRead;
}

void
Localizer::Notice(NodeId sender, int rssiDbm)
{
    m_estimator->Notice(sender, rssiDbm);
}

bool
Localizer::HasNews() const
{
    return m_estimator->HasNews() || (m_tuner && m_tuner->HasNews());
}

Message
Localizer::Announce(size_t room)
{
    Message message;
    if (!HasNews())
    {
        return message;
    }
    // `auto` tuning speaks last, as it uses the fit that made the belief.
    const size_t half =
        m_tuner && room / 2 > EXTENSION_OVERHEAD ? room / 2 - EXTENSION_OVERHEAD : 0;
    const bool last = IsAuto(m_tuner.get());
    if (half > 0 && !last)
    {
        message.tuning = m_tuner->Announce(std::min(half, MAX_TUNING_BYTES));
        AdoptTunedModel();
    }
    const size_t taken =
        last && half >= AutoTuner::BYTES ? AutoTuner::BYTES : message.tuning.size();
    room -= taken > 0 ? taken + EXTENSION_OVERHEAD : 0;
    if (room > EXTENSION_OVERHEAD)
    {
        message.belief = m_estimator->Announce(room - EXTENSION_OVERHEAD);
    }
    if (last)
    {
        message.tuning = m_tuner->Announce(taken);
        AdoptTunedModel();
    }
    return message;
}

const Estimator&
Localizer::GetEstimator() const
{
    return *m_estimator;
}

std::optional<PathLoss>
Localizer::GetTunedPathLoss() const
{
    return m_tuner ? m_tuner->GetPathLoss() : std::nullopt;
}

void
Localizer::AdoptTunedModel()
{
    if (!m_tuner)
    {
        return;
    }
    if (IsAuto(m_tuner.get()))
    {
        m_estimator->SetDepartures(m_tuner->GetDepartures());
    }
    const PathLoss tuned = GetTunedPathLoss().value_or(m_configuration->pathLoss);
    if (!IsSame(tuned.below, m_pathLoss.below) || !IsSame(tuned.above, m_pathLoss.above))
    {
        m_pathLoss = tuned;
        m_estimator->SetPathLoss(tuned);
    }
}

} // namespace ns3::orchard
