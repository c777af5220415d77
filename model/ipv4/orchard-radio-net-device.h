// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-radio.h"

#include "ns3/arp-cache.h"
#include "ns3/ipv4-address.h"
#include "ns3/mac48-address.h"

#include <array>
#include <string_view>

namespace ns3::orchard
{

/** What the ledgers count a frame under. StatisticsHelper::AddKind() gives further values. */
enum class FrameKind
{
    RREQ, //!< Landmarks' advertisements included
    RREP, //!< RREP-ACKs included
    HELLO,
    RERR,
    ARP,
    DATA, //!< All that no classifier knows
    ACK,
    BEACON,  //!< Of the carriers with frames of their own
    CONTROL, //!< Other routing protocols, ICMP but for echoes, and the MAC's commands
    MAC_BEACON
};

/** In the order of FrameKind. */
constexpr std::array<const char*, 10> FRAME_KIND_NAMES{"rreq",
                                                       "rrep",
                                                       "hello",
                                                       "rerr",
                                                       "arp",
                                                       "data",
                                                       "ack",
                                                       "beacon",
                                                       "control",
                                                       "mac_beacon"};

/** Stands for a short address in a Frame, where the network layer routes by those. */
inline Ipv4Address
AsNetworkAddress(NodeId id)
{
    return Ipv4Address(0x10000U | id);
}

/**
 * What the layers above the MAC have put into a MacFrame, read from its bytes. The sizes add up to
 * its bytes on the air.
 */
struct Frame
{
    FrameKind kind = FrameKind::DATA;
    NodeId source = 0; //!< An ACK has no addresses
    NodeId destination = 0;
    uint8_t sequence = 0;

    uint32_t macBytes = 0; //!< Header, dispatch byte and checksum
    uint32_t ipUdpBytes = 0;
    uint32_t aodvBytes = 0; //!< The messages of an on-demand routing protocol
    uint32_t payloadBytes = 0;
    Bytes extensions; //!< All that follows a RREQ or RREP, or fills a beacon

    Ipv4Address ipSource;
    Ipv4Address ipDestination;
    Ipv4Address originator; //!< Of a RREQ or RREP: who wants the route
    Ipv4Address target;     //!< Of a RREQ or RREP: where it leads
    uint32_t requestId = 0;
    uint8_t timeToLive = 0;
    bool othersMayReply = false; //!< Of a RREQ: whether any node with a route may answer

    uint16_t protocol = 0; //!< PROTOCOL_IPV4 or PROTOCOL_ARP, if it is either
    bool compressed = false;
    std::optional<uint64_t> datagram; //!< Of a fragment: the same in all of its datagram's
    bool laterFragment = false;

    uint32_t AirBytes() const
    {
        return PHY_BYTES + macBytes + ipUdpBytes + aodvBytes + payloadBytes + extensions.size();
    }

    /** Whether this is a node's request for a route to itself, which only makes it known. */
    bool IsAdvertisement() const
    {
        return kind == FrameKind::RREQ && originator == target;
    }

    /** Whether this is a request that other nodes pass on. */
    bool IsFlood() const
    {
        return kind == FrameKind::RREQ && !IsAdvertisement();
    }

    /** Whether this is a whole RREQ or RREP, which can carry extensions. */
    bool IsExtensible() const
    {
        return (kind == FrameKind::RREQ || kind == FrameKind::RREP) && aodvBytes >= 20;
    }
};

constexpr uint16_t PROTOCOL_IPV4 = 0x0800;
constexpr uint16_t PROTOCOL_ARP = 0x0806;

/**
 * Names the kind of a message, and may claim some of its bytes by the frame's sizes. What it leaves
 * counts as payload.
 */
using Classifier = std::function<void(const uint8_t* data, uint32_t size, Frame& frame)>;

/** Tells whether a frame's sender has a layer, by the name of its type. */
using Layers = std::function<bool(std::string_view type)>;

/** Reads frames. What is added later goes before what was there. */
class FrameClassifier
{
  public:
    /** The classifier that the devices use, to which the module's protocols add themselves. */
    static FrameClassifier& Shared();

    /** For the UDP payload to a port, over IPv4 and 6LoWPAN. Returns true. */
    bool AddPort(uint16_t port, Classifier classifier);
    /**
     * For what follows a first byte of the MAC's payload. Returns true.
     *
     * @param dispatch that byte
     * @param classifier reads the rest
     * @param layer the type that a sender must have; empty for any sender
     */
    bool AddDispatch(uint8_t dispatch, Classifier classifier, std::string layer = "");

    /** Like a Classifier of the MAC's whole payload, but returns false for a foreign frame. */
    using LayerReader = std::function<bool(const Bytes& payload, Frame& frame)>;
    /** For a network layer without a dispatch byte. It is asked after those. Returns true. */
    bool AddLayer(LayerReader reader, std::string layer = "");

    /**
     * A payload is read only as a layer that its sender has, since any bytes may look like a
     * header. A later fragment is DATA: see FragmentMemory.
     *
     * By default, the layers are those of a device from StackHelper.
     */
    Frame Classify(const MacFrame& frame, const Layers& layers = nullptr) const;
    /** Reads an IPv4 or ARP packet. The MAC's fields stay zero. */
    Frame Classify(const Packet& packet, uint16_t protocol) const;

  private:
    /** Returns whether the payload is one of the IPv4 adapter's. */
    bool ReadAdapted(const MacFrame& mac, Frame& frame) const;
    void ReadIpv4(const uint8_t* data, uint32_t size, Frame& frame) const;
    void ReadSixLowPan(const Bytes& payload, Frame& frame) const;
    void ReadAs(uint16_t protocol, const uint8_t* data, uint32_t size, Frame& frame) const;

    std::map<uint16_t, Classifier> m_ports;
    /** These two have the layer that a sender needs first. */
    std::map<uint8_t, std::pair<std::string, Classifier>> m_dispatches;
    std::vector<std::pair<std::string, LayerReader>> m_layers;
};

class RadioNetDevice;

/** What a RoutingAid does to a routing protocol. */
enum class Intervention
{
    WITHHELD, //!< A message that arrived was kept from it
    DELAYED,  //!< A message was held back, on its way in or out
    INJECTED, //!< It was given a message that was never on the air
    HINTED,   //!< It or ARP was told something that the link layer knows
    RESENT    //!< A packet that the MAC gave up went to it once more
};

/** In the order of Intervention. */
constexpr std::array<const char*, 5> INTERVENTION_NAMES{"aodv_withheld",
                                                        "aodv_delayed",
                                                        "aodv_injected",
                                                        "aodv_hints",
                                                        "aodv_resent"};

/**
 * Stands between a RadioNetDevice, to which it is aggregated, and a routing protocol that was not
 * made for its link. StackHelper::SetRoutingAid() chooses one by its TypeId.
 */
class RoutingAid : public Object
{
  public:
    struct Incoming
    {
        Ptr<Packet> packet;
        uint16_t protocol;
        Frame frame;
        int rssiDbm;
    };

    static TypeId GetTypeId();

    /** Whether the device's node runs the protocol that this aid is for. */
    virtual bool Suits() const
    {
        return true;
    }

    /** What to ask once a packet has waited, on whether it should still go; null for nothing. */
    virtual std::function<bool()> Reconsider(const Frame& /* packet */)
    {
        return nullptr;
    }

    /** How long a packet is worth keeping in the radio's queue. */
    virtual Time GetPatience(const Frame& /* packet */) const
    {
        return Time::Max();
    }

    /** After what pause a data packet that the MAC has given up so many times goes to it again. */
    virtual std::optional<Time> GetSecondChance(const Frame& /* packet */,
                                                TxEvent /* fate */,
                                                unsigned /* times */)
    {
        return std::nullopt;
    }

    /** Notes a packet that IP or ARP hands down, and returns how long it is to wait. */
    virtual Time Depart(const Frame& packet) = 0;
    /** Passes a frame for this node up now, later or never. */
    virtual void Admit(const Incoming& incoming) = 0;
    /** These two tell what became of a data packet for a neighbor. */
    virtual void OnAcknowledged(const Frame& packet) = 0;
    virtual void OnMacGivesUp(NodeId neighbor) = 0;
    virtual void OnArpGivesUp(Ptr<const Packet> packet) = 0;

  protected:
    RadioNetDevice& GetDevice() const
    {
        return *m_device;
    }

  private:
    friend class RadioNetDevice;

    RadioNetDevice* m_device = nullptr;
};

/**
 * Carries IPv4 and ARP over the Radio that is aggregated to it, whatever its Mac.
 *
 * On the way out it appends the extensions that an application supplies, and can compress the
 * headers. On the way in it reports every frame with its RSSI, whoever it was for. A RoutingAid, if
 * there is one for the node's protocol, sees both ways.
 *
 * ns-3's routing protocols insist on 48-bit addresses, so the short address is shown as
 * 02:00:00:00:xx:xx. Multicast goes out as broadcast.
 */
class RadioNetDevice : public NetDevice
{
  public:
    /** Gives the extensions for an extensible frame that is about to go: at most `room` bytes. */
    using ExtensionSource = std::function<Bytes(size_t room)>;
    using OverheardTracedCallback = void (*)(const Frame& frame, int rssiDbm);
    using InterventionTracedCallback = void (*)(Intervention intervention);

    static TypeId GetTypeId();

    /** The node's first device of this type, or null. */
    static Ptr<RadioNetDevice> Of(Ptr<Node> node);
    static Mac48Address ToAddress(NodeId id);
    /** Takes a Mac16Address or a Mac48Address. */
    static NodeId ToId(const Address& address);

    /** For the helpers: adds the device to a node, once its Radio has joined the channel. */
    void Attach(Ptr<Node> node, Ptr<Channel> channel);

    Radio& GetRadio() const;
    NodeId GetId() const;
    bool Compresses() const;
    void SetExtensionSource(ExtensionSource source);

    /** The aid that is aggregated to the device, if that is switched on and suits the node. */
    RoutingAid* GetRoutingAid() const;
    /** These two are for the aid. The second hands a packet to the node's protocols. */
    void NotifyIntervention(Intervention intervention) const;
    void PassUp(Ptr<const Packet> packet, uint16_t protocol, NodeId source);

    /** The node's address on this device; 0.0.0.0 if it has none. */
    Ipv4Address GetIpv4Address() const;
    /** Null if the device has no IPv4 interface. */
    Ptr<ArpCache> GetArpCache() const;
    /** The neighbor by which the routing reaches an address. Asking counts as using the route. */
    std::optional<Ipv4Address> FindNextHop(Ipv4Address destination) const;

    bool Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol) override;
    Ptr<Channel> GetChannel() const override;
    uint16_t GetMtu() const override;
    void SetAddress(Address address) override;
    Address GetAddress() const override;
    void SetIfIndex(const uint32_t index) override;
    uint32_t GetIfIndex() const override;
    void SetNode(Ptr<Node> node) override;
    Ptr<Node> GetNode() const override;
    bool SetMtu(const uint16_t mtu) override;
    bool IsLinkUp() const override;
    void AddLinkChangeCallback(Callback<void> callback) override;
    bool IsBroadcast() const override;
    Address GetBroadcast() const override;
    bool IsMulticast() const override;
    Address GetMulticast(Ipv4Address group) const override;
    Address GetMulticast(Ipv6Address group) const override;
    bool IsBridge() const override;
    bool IsPointToPoint() const override;
    bool NeedsArp() const override;
    bool SupportsSendFrom() const override;
    bool SendFrom(Ptr<Packet> packet,
                  const Address& source,
                  const Address& destination,
                  uint16_t protocol) override;
    void SetReceiveCallback(ReceiveCallback callback) override;
    void SetPromiscReceiveCallback(PromiscReceiveCallback callback) override;

  private:
    void DoInitialize() override;
    void DoDispose() override;

    /** A request that tells the aid what becomes of the packet. */
    Radio::Request MakeRequest(const Ptr<const Packet>& packet,
                               uint16_t protocol,
                               const Frame& frame,
                               unsigned tries);
    void OnDone(const Ptr<const Packet>& packet, const Frame& frame, unsigned tries, TxEvent fate);
    /** Adds the extensions to a packet that is about to be sent, and compresses it. */
    void Finish(Packet& msdu, const Frame& frame) const;
    /** Returns whether the packet was an ARP request that the address itself answers. */
    bool ResolveLocally(const Packet& packet);
    void Hear(const MacFrame& macFrame, Ptr<const Packet> psdu, int rssiDbm);
    void Accept();

    bool m_aided = true;
    bool m_compress = false;

    uint32_t m_index = 0;
    Ptr<Node> m_node;
    Ptr<Channel> m_channel;
    Radio* m_radio = nullptr;
    RoutingAid* m_aid = nullptr; //!< Once the device is initialized
    ReceiveCallback m_receive;
    PromiscReceiveCallback m_sniff;
    ExtensionSource m_extensionSource;
    std::optional<RoutingAid::Incoming> m_heard; //!< Until the MAC accepts it

    TracedCallback<const Frame&, int> m_overheardTrace;
    TracedCallback<Intervention> m_interventionTrace;
};

} // namespace ns3::orchard
