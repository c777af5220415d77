// SPDX-License-Identifier: GPL-2.0-only

/** @file The part of Radio that follows each packet from its request to its fate, and logs. */

#include "../orchard-compat.h"

#include "ns3/orchard-radio.h"

#include "ns3/log.h"
#include "ns3/simulator.h"

namespace ns3::orchard
{

NS_LOG_COMPONENT_DEFINE("OrchardRadio");

bool
Radio::Send(Request request)
{
    if (m_quiescent)
    {
        return false;
    }
    MacFrame frame{MacFrame::Type::DATA,
                   GetId(),
                   request.destination,
                   0,
                   0,
                   BytesOf(*request.msdu)};
    frame.packet = request.msdu->GetUid();
    Outgoing outgoing{std::move(request), frame};
    if (outgoing.request.wanted)
    {
        Simulator::Schedule(outgoing.request.delay, &Radio::EndDelay, this, outgoing);
        return true;
    }
    Offer(outgoing);
    if (outgoing.request.delay.IsZero())
    {
        return Enqueue(outgoing);
    }
    ++m_delayed;
    Simulator::Schedule(outgoing.request.delay, &Radio::EndDelay, this, outgoing);
    return true;
}

void
Radio::Offer(Outgoing& outgoing)
{
    outgoing.progress.offered = Simulator::Now();
    m_txEventTrace(outgoing.frame, TxEvent::OFFERED);
}

void
Radio::EndDelay(Outgoing outgoing)
{
    if (!outgoing.request.wanted)
    {
        --m_delayed;
    }
    else if (!IsOn() || outgoing.request.wanted())
    {
        Offer(outgoing);
    }
    else
    {
        m_withdrawnTrace(outgoing.frame);
        return;
    }
    Enqueue(outgoing);
}

bool
Radio::Enqueue(const Outgoing& outgoing)
{
    const bool continues = outgoing.request.continues;
    m_lastAdmitted = IsOn() && (m_places < m_queueLimit || (continues && m_lastAdmitted));
    if (!m_lastAdmitted)
    {
        NS_LOG_INFO(GetId() << " drops a packet: " << (IsOn() ? "its queue is full" : "it is off"));
        End(outgoing, IsOn() ? TxEvent::QUEUE_DROP : TxEvent::OFF_DROP);
        return false;
    }
    m_places += continues ? 0 : 1;
    m_queue.push_back(outgoing);
    m_queue.back().queued = Simulator::Now();
    // Not at once: the MAC may be in the middle of handing up the frame that this answers.
    Simulator::ScheduleNow(&Radio::ServeQueue, this);
    return true;
}

void
Radio::Redirect(NodeId from, NodeId to)
{
    for (Outgoing& outgoing : m_queue)
    {
        if (outgoing.request.destination == from)
        {
            outgoing.request.destination = to;
            outgoing.frame.destination = to;
        }
    }
    Simulator::ScheduleNow(&Radio::ServeQueue, this);
}

void
Radio::DropStale()
{
    while (!m_queue.empty() &&
           Simulator::Now() - m_queue.front().queued > m_queue.front().request.patience)
    {
        const Outgoing stale = std::move(m_queue.front());
        m_queue.pop_front();
        m_places -= stale.request.continues ? 0 : 1;
        End(stale, TxEvent::QUEUE_DROP);
    }
}

void
Radio::ServeQueue()
{
    DropStale();
    m_mac->OnQueueChanged();
}

bool
Radio::HasRequests() const
{
    return !m_queue.empty();
}

std::vector<NodeId>
Radio::GetDestinations() const
{
    std::vector<NodeId> destinations(m_queue.size());
    std::transform(m_queue.begin(),
                   m_queue.end(),
                   destinations.begin(),
                   [](const Outgoing& outgoing) { return outgoing.request.destination; });
    return destinations;
}

bool
Radio::IsSending() const
{
    return !m_inMac.empty();
}

const Radio::Request*
Radio::TakeRequest(const std::function<bool(const Request&)>& suits)
{
    const auto next =
        std::find_if(m_queue.begin(), m_queue.end(), [&suits](const Outgoing& outgoing) {
            return !suits || suits(outgoing.request);
        });
    if (m_requestInMac || m_quiescent || next == m_queue.end())
    {
        return nullptr;
    }
    m_requestInMac = true;
    m_inMac.splice(m_inMac.end(), m_queue, next);
    m_inMac.back().progress.started = Simulator::Now();
    const Request& request = m_inMac.back().request;
    m_places -= request.continues ? 0 : 1;
    if (!IsOn())
    {
        NotifyRefused();
        return nullptr;
    }
    if (request.finish)
    {
        request.finish(*request.msdu);
    }
    return &request;
}

void
Radio::End(const Outgoing& outgoing, TxEvent fate)
{
    m_sent = outgoing.progress;
    m_txEventTrace(outgoing.frame, fate);
    if (outgoing.request.done)
    {
        outgoing.request.done(fate);
    }
}

void
Radio::NotifyQueued(MacFrame frame)
{
    m_txEventTrace(frame, TxEvent::OFFERED);
    m_inMac.push_back({{}, std::move(frame), {Simulator::Now(), Simulator::Now()}});
}

void
Radio::NotifyRefused(TxEvent fate)
{
    m_inMac.splice(m_inMac.begin(), m_inMac, std::prev(m_inMac.end()));
    NotifyDone(fate);
}

void
Radio::NotifyFrameSent(Ptr<const Packet> psdu)
{
    if (IsOn())
    {
        // Neither an ACK nor the beacon of a superframe goes through the MAC's queue.
        compat::wpan::LrWpanMacHeader header;
        psdu->PeekHeader(header);
        const bool queued = !header.IsAcknowledgment() && !header.IsBeacon() && !m_inMac.empty();
        m_sent = {};
        if (queued)
        {
            Progress& progress = m_inMac.front().progress;
            ++progress.attempts;
            ++progress.frames;
            progress.copy = 0;
            m_sent = progress;
            progress.backoffs = 0;
        }
        m_frameSentTrace(psdu, m_sent.attempts > 1);
    }
}

void
Radio::NotifyCopySent(Ptr<const Packet> psdu)
{
    if (IsOn() && !m_inMac.empty())
    {
        Progress& progress = m_inMac.front().progress;
        ++progress.copy;
        ++progress.frames;
        m_sent = progress;
        m_frameSentTrace(psdu, false);
    }
}

Radio::Progress
Radio::GetProgress() const
{
    return m_sent;
}

void
Radio::NotifyStep(TxEvent event)
{
    if (!m_inMac.empty() && IsOn())
    {
        m_inMac.front().progress.backoffs += event == TxEvent::BACKOFF;
        m_txEventTrace(m_inMac.front().frame, event);
    }
}

void
Radio::NotifyDone(TxEvent event)
{
    if (m_inMac.empty())
    {
        return;
    }
    const Outgoing outgoing = std::move(m_inMac.front());
    m_inMac.pop_front();
    m_requestInMac = m_requestInMac && !outgoing.request.msdu;
    const bool broadcastInTime =
        outgoing.frame.destination == BROADCAST && outgoing.progress.attempts > 0;
    End(outgoing, IsOn() || broadcastInTime ? event : TxEvent::OFF_DROP);
    Simulator::ScheduleNow(&Radio::ServeQueue, this);
}

void
Radio::NotifyRetuned(double sensitivityDbm, double txPowerDbm, uint8_t channel)
{
    NS_LOG_INFO(GetId() << " is now on channel " << +channel << " at " << txPowerDbm << " dBm");
    m_sensitivityDbm = std::round(sensitivityDbm * 1e9) / 1e9;
    m_txPowerDbm = txPowerDbm;
    m_channel = channel;
}

} // namespace ns3::orchard
